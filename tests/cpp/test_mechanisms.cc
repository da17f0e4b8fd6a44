// SPDX-License-Identifier: GPL-3.0-or-later
// The pieces that every kernel shares, each alone.
#include "design/solvers/linear_program.h"
#include "kernel/stream/input_history.h"
#include "kernel/stream/mailbox.h"
#include "random.h"

#include <glpk.h>

#include <boost/test/unit_test.hpp>

#include <numeric>
#include <thread>

using namespace gr::farrow::detail;

BOOST_AUTO_TEST_CASE(a_slow_edit_holds_nobody_up_and_loses_no_change)
{
    mailbox<int> box(0);
    int edits = 0;
    box.change([&](int& value) {
        if (edits++ == 0) { // as the thread that filters would, while this one designs
            std::thread([&] {
                box.change([](int& other) { other += 1; });
                BOOST_TEST(*box.take() == 1);
            }).join();
        }
        value += 10;
    });
    BOOST_TEST(*box.take() == 11);
    BOOST_TEST(box.take() == nullptr);
}

BOOST_AUTO_TEST_CASE(a_history_keeps_its_inputs_as_it_grows)
{
    dice random(1);
    std::vector<float> x(100'000);
    std::iota(x.begin(), x.end(), 0.0F);
    const float* first = x.data();
    input_history history({ 1, 1 }, 10, 100);
    for (int64_t needed = 0; history.end() < 90'000;) {
        needed = random.chance(0.1) ? history.end() : needed;
        history.append({ &first, static_cast<size_t>(history.end()) }, random.size(300),
                       needed);
        in_ports kept;
        for (int64_t n = needed; n < history.end(); ++n) {
            history.read(n, 1, kept);
            BOOST_REQUIRE(*kept[0] == x[n]);
        }
    }
}

BOOST_AUTO_TEST_CASE(an_error_in_glpk_leaves_a_hosts_problem_alone)
{
    glp_prob* hosts = glp_create_prob();
    glp_add_rows(hosts, 3);
    gr::farrow::design::linear_program bad(-1, 1); // GLPK refuses to add no columns
    double unused = 0;
    BOOST_TEST(!bad.solve(&unused, unused));
    BOOST_TEST(glp_init_env() == 1); // it is still there
    BOOST_TEST(glp_get_num_rows(hosts) == 3);
    glp_free_env();
}
