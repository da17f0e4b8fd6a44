// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <pybind11/pybind11.h>

#include <string>
#include <vector>

// Python's help, from the comments of the public headers. A declaration is named as in
// C++, without gr::farrow. All throw std::out_of_range for what the headers do not
// describe.
namespace gr::farrow::bindings {

/// A declaration's summary, then a line for each of these arguments.
std::string help(const std::string& declaration,
                 const std::vector<std::string>& arguments = {});

/// One such line.
std::string argument_help(const std::string& declaration, const std::string& argument);

/// The names of the py::args among some arguments of `def`.
template <class... Extra>
std::vector<std::string> names_in(const Extra&... extra)
{
    std::vector<std::string> names;
    [[maybe_unused]] const auto add = [&](const auto& one) {
        if constexpr (std::is_base_of_v<pybind11::arg, std::decay_t<decltype(one)>>) {
            names.emplace_back(one.name);
        }
    };
    (add(extra), ...);
    return names;
}

/// Defines functions in a class or a module, each with the help of its namesake in a C++
/// scope.
template <class Target>
class with_help
{
public:
    with_help(Target& target, const std::string& scope)
        : d_target(target), d_prefix(scope.empty() ? "" : scope + "::")
    {
    }

    template <class Function, class... Extra>
    with_help& def(const char* name, Function function, const Extra&... extra)
    {
        d_target.def(name, function, extra...,
                     help(d_prefix + name, names_in(extra...)).c_str());
        return *this;
    }
    template <class Getter>
    with_help& def_property_readonly(const char* name, Getter getter)
    {
        d_target.def_property_readonly(name, getter, help(d_prefix + name).c_str());
        return *this;
    }

private:
    Target& d_target;
    std::string d_prefix;
};

} // namespace gr::farrow::bindings
