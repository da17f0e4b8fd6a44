// SPDX-License-Identifier: GPL-3.0-or-later
#define BOOST_TEST_MODULE farrow
#include "patience.h"
#include "progress.h"

#include <boost/test/unit_test.hpp>

#include <condition_variable>
#include <iostream>
#include <mutex>
#include <thread>

namespace {

/// Ends the program if a test hangs. Nothing else would end a flowgraph's threads.
class watchdog : public boost::unit_test::test_observer
{
public:
    watchdog() : d_thread([this] { watch(); }) {}

    void note(const std::string& where)
    {
        const std::lock_guard lock(d_mutex);
        d_where = where.empty() ? d_where : where;
        d_since_progress = {};
    }

    void test_unit_start(const boost::unit_test::test_unit& test) override
    {
        note(test.p_name);
    }
    void end()
    {
        {
            const std::lock_guard lock(d_mutex);
            d_is_over = true;
        }
        d_wake.notify_one();
        d_thread.join();
    }

private:
    void watch()
    {
        // The longest step takes some 10 s, and 20 times that under emulation.
        constexpr double most_seconds = 300;
        std::unique_lock lock(d_mutex);
        while (
            !d_wake.wait_for(lock, std::chrono::seconds(1), [&] { return d_is_over; })) {
            if (d_since_progress.seconds() > most_seconds) {
                std::cerr << d_where << " hangs\n";
                std::_Exit(1);
            }
        }
    }

    std::mutex d_mutex;
    std::condition_variable d_wake;
    std::string d_where;
    patience d_since_progress;
    bool d_is_over = false;
    std::thread d_thread;
};

watchdog& the_watchdog()
{
    static watchdog one;
    return one;
}

struct watched {
    watched() { boost::unit_test::framework::register_observer(the_watchdog()); }
    ~watched()
    {
        boost::unit_test::framework::deregister_observer(the_watchdog());
        the_watchdog().end();
    }
};

} // namespace

BOOST_TEST_GLOBAL_FIXTURE(watched);

void note_progress(const std::string& where) { the_watchdog().note(where); }
