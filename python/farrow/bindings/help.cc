// SPDX-License-Identifier: GPL-3.0-or-later
#include "help.h"

#include "bindings.h"

#include <algorithm>
#include <stdexcept>

namespace gr::farrow::bindings {

namespace {

struct help_entry {
    const char* key;
    const char* text;
};

// The build writes these, in the order of their keys, with cmake/header_help.py.
constexpr help_entry help_entries[] = {
#include "help_entries.inc"
};

const char* help_text(const std::string& key)
{
    const auto* found =
        std::lower_bound(std::begin(help_entries), std::end(help_entries), key,
                         [](const help_entry& entry, const std::string& wanted) {
                             return entry.key < wanted;
                         });
    if (found == std::end(help_entries) || found->key != key) {
        throw std::out_of_range("the public headers do not describe " + key);
    }
    return found->text;
}

const family helps([](pybind11::module_& module) {
    module.def("_argument_help", &argument_help);
});

} // namespace

std::string help(const std::string& declaration,
                 const std::vector<std::string>& arguments)
{
    std::string text = help_text(declaration);
    text += arguments.empty() ? "" : "\n";
    for (const auto& argument : arguments) {
        text += '\n' + argument_help(declaration, argument);
    }
    return text;
}

std::string argument_help(const std::string& declaration, const std::string& argument)
{
    return help_text(declaration + ':' + argument);
}

} // namespace gr::farrow::bindings
