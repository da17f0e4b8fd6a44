// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

struct glp_prob;

namespace gr::farrow::design {

/// Minimises t over z, subject to row . z - t <= limit for every row added, on GLPK.
/// Each solve starts from the last basis. Never prints or aborts: after an error in GLPK,
/// every solve fails. Use an object on one thread only, one at a time.
class linear_program
{
public:
    /// Every z stays within +-box.
    linear_program(int variables, double box);
    ~linear_program();
    linear_program(const linear_program&) = delete;
    linear_program& operator=(const linear_program&) = delete;

    void add_row(const double* row, double limit);

    /// Forgets the rows that the last solution clears by more than `slack`.
    void drop_rows(double slack);

    /// Returns false if the solver lost its way. Otherwise sets z and t.
    bool solve(double* z, double& t);

private:
    template <class Calls>
    void guarded(const Calls& calls);

    glp_prob* d_problem = nullptr;
    bool d_failed = false;
    bool d_owns_environment;
    std::vector<int> d_columns; // GLPK counts from 1
    std::vector<double> d_values;
};

} // namespace gr::farrow::design
