// SPDX-License-Identifier: GPL-3.0-or-later
// Whole flowgraphs from seeds. FARROW_RANDOM_GRAPHS sets how many, and FARROW_FIRST_GRAPH
// the first.
#include "progress.h"
#include "random_graph.h"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_CASE(every_graph_finishes_and_keeps_its_counts_and_tags)
{
    const unsigned first = setting("FARROW_FIRST_GRAPH", 0);
    for (unsigned seed = first; seed < first + setting("FARROW_RANDOM_GRAPHS", 400);
         ++seed) {
        note_progress("graph " + std::to_string(seed));
        const std::string found = random_graph(seed).run();
        BOOST_TEST(found.empty(), "graph " << seed << ": " << found);
    }
}
