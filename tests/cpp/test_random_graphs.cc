// SPDX-License-Identifier: GPL-3.0-or-later
// Whole flowgraphs from seeds. FARROW_RANDOM_GRAPHS sets how many, and FARROW_FIRST_GRAPH
// the first.
#include "random_graph.h"

#include <boost/test/unit_test.hpp>

#include <future>
#include <iostream>

BOOST_AUTO_TEST_CASE(every_graph_finishes_and_keeps_its_counts_and_tags)
{
    const unsigned first = setting("FARROW_FIRST_GRAPH", 0);
    for (unsigned seed = first; seed < first + setting("FARROW_RANDOM_GRAPHS", 400);
         ++seed) {
        auto faults =
            std::async(std::launch::async, [seed] { return random_graph(seed).run(); });
        if (faults.wait_for(std::chrono::minutes(1)) != std::future_status::ready) {
            std::cerr << "graph " << seed << " hangs\n";
            std::_Exit(1); // nothing else ends its threads
        }
        const std::string found = faults.get();
        BOOST_TEST(found.empty(), "graph " << seed << ": " << found);
    }
}
