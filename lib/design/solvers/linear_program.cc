// SPDX-License-Identifier: GPL-3.0-or-later
#include "design/solvers/linear_program.h"

#include <glpk.h>

#include <algorithm>
#include <cmath>
#include <csetjmp>
#include <mutex>
#include <numeric>

namespace gr::farrow::design {

namespace {

/// A GLPK built without thread-local storage has one environment for the process.
bool environment_is_shared() { return glp_config("TLS") == nullptr; }

std::unique_lock<std::mutex> lock_if_shared()
{
    static std::mutex mutex;
    return environment_is_shared() ? std::unique_lock(mutex)
                                   : std::unique_lock<std::mutex>();
}

int swallow_output(void* /*info*/, const char* /*text*/) { return 1; }

void leave_glpk(void* target) { std::longjmp(*static_cast<std::jmp_buf*>(target), 1); }

} // namespace

// GLPK aborts if its error hook returns, and exceptions cannot cross its C frames, so
// longjmp is the only way out. `calls` must create nothing that has a destructor.
template <class Calls>
void linear_program::guarded(const Calls& calls)
{
    if (d_failed) {
        return;
    }
    d_thread.run([&] {
        const auto lock = lock_if_shared();
        std::jmp_buf target;
        if (setjmp(target) != 0) {
            glp_free_env(); // it frees the problem too
            d_problem = nullptr;
            d_failed = true;
            return;
        }
        glp_term_hook(swallow_output, nullptr);
        glp_error_hook(leave_glpk, &target);
        calls();
        glp_error_hook(nullptr, nullptr);
        glp_term_hook(nullptr, nullptr);
    });
}

linear_program::linear_program(int variables, double box) : d_columns(variables + 2)
{
    guarded([&] {
        d_problem = glp_create_prob();
        glp_add_cols(d_problem, variables + 1);
        for (int column = 1; column <= variables; ++column) {
            glp_set_col_bnds(d_problem, column, GLP_DB, -box, box);
        }
        glp_set_col_bnds(d_problem, variables + 1, GLP_LO, 0, 0);
        glp_set_obj_coef(d_problem, variables + 1, 1);
    });
    std::iota(d_columns.begin(), d_columns.end(), 0);
}

linear_program::~linear_program()
{
    if (d_problem == nullptr) {
        return;
    }
    d_thread.run([&] {
        const auto lock = lock_if_shared();
        glp_delete_prob(d_problem);
        if (!environment_is_shared()) {
            glp_free_env(); // or it would leak when the thread ends
        }
    });
}

void linear_program::add_row(const double* row, double limit, bool is_hard)
{
    d_waiting.push_back(limit);
    // Rounding dust in place of an exact zero makes the simplex pick useless pivots.
    std::transform(row, row + d_columns.size() - 2, std::back_inserter(d_waiting),
                   [](double value) { return std::abs(value) < 1e-9 ? 0.0 : value; });
    d_waiting.push_back(is_hard ? 0 : -1);
}

void linear_program::add_waiting_rows()
{
    for (size_t first = 0; first < d_waiting.size(); first += d_columns.size()) {
        const int index = glp_add_rows(d_problem, 1);
        glp_set_mat_row(d_problem, index, static_cast<int>(d_columns.size()) - 1,
                        d_columns.data(), &d_waiting[first]);
        glp_set_row_bnds(d_problem, index, GLP_UP, 0, d_waiting[first]);
    }
    d_waiting.clear();
}

void linear_program::drop_rows(double slack, int kept)
{
    std::vector<int> rows(d_failed ? 0 : glp_get_num_rows(d_problem) + 1);
    guarded([&] {
        int count = 0;
        for (int row = kept + 1; row < static_cast<int>(rows.size()); ++row) {
            if (glp_get_row_stat(d_problem, row) == GLP_BS &&
                glp_get_row_ub(d_problem, row) - glp_get_row_prim(d_problem, row) >
                    slack) {
                rows[++count] = row;
            }
        }
        if (count > 0) {
            glp_del_rows(d_problem, count, rows.data());
        }
    });
}

bool linear_program::solve(double* z, double& t)
{
    const int variables = static_cast<int>(d_columns.size()) - 2;
    bool solved = false;
    guarded([&] {
        add_waiting_rows();
        glp_smcp settings;
        glp_init_smcp(&settings);
        settings.msg_lev = GLP_MSG_OFF;
        settings.meth = GLP_DUALP; // new rows leave the last basis dual feasible
        settings.r_test = GLP_RT_FLIP;
        settings.tol_bnd = 1e-5;
        settings.it_lim =
            1000 + 50 * variables; // a count, so results do not hang on timing
        for (int attempt = 0; attempt < 2 && !solved; ++attempt) {
            if (attempt > 0) {
                glp_std_basis(d_problem);
                settings.r_test = GLP_RT_HAR;
            }
            solved = glp_simplex(d_problem, &settings) == 0 &&
                     glp_get_status(d_problem) == GLP_OPT;
        }
        for (int column = 1; solved && column <= variables; ++column) {
            z[column - 1] = glp_get_col_prim(d_problem, column);
        }
        t = solved ? glp_get_obj_val(d_problem) : t;
    });
    return solved && !d_failed;
}

} // namespace gr::farrow::design
