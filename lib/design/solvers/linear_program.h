// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "design/solvers/own_thread.h"

#include <vector>

struct glp_prob;

namespace gr::farrow::design {

/// Minimises t over z, subject to row . z - t <= limit for every row added, on GLPK.
/// Each solve starts from the last basis. Never prints or aborts: after an error in GLPK,
/// every solve fails.
///
/// GLPK keeps its hooks and its memory by thread, and the only way out of an error is to
/// free them all. So it runs on a thread of its own, where a host program has nothing to
/// lose.
class linear_program
{
public:
    /// Every z stays within +-box.
    linear_program(int variables, double box);
    ~linear_program();
    linear_program(const linear_program&) = delete;
    linear_program& operator=(const linear_program&) = delete;

    /// A hard one leaves out t.
    void add_row(const double* row, double limit, bool is_hard = false);

    /// Forgets the rows that the last solution clears by more than `slack`, but for the
    /// first few.
    void drop_rows(double slack, int kept);

    /// Returns false if the solver lost its way. Otherwise sets z and t.
    bool solve(double* z, double& t);

private:
    template <class Calls>
    void guarded(const Calls& calls);

    void add_waiting_rows();

    glp_prob* d_problem = nullptr;
    bool d_failed = false;
    std::vector<int> d_columns; // GLPK counts from 1
    std::vector<double>
        d_waiting; // for each row not added yet, its limit and then its values
    own_thread d_thread;
};

} // namespace gr::farrow::design
