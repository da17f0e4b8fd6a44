// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "arrays.h"
#include "help.h"
#include "released_gil.h"

#include <gnuradio/block.h>
#include <gnuradio/farrow/any_filter.h>
#include <gnuradio/farrow/mask_band.h>
#include <gnuradio/farrow/stream_options.h>

#include <pybind11/stl.h>

#include <memory>
#include <tuple>

// In Python a block takes its leading arguments as in C++, and the members of its option
// structs as keywords. So a family lists each of those once, for its block and its
// kernel.
namespace gr::farrow::bindings {

/// An argument that a function of ours reads, so that a wrong one gets a plain error.
template <class Value, Value (*Read)(const py::object&)>
struct read_by {
    Value value{};
};

template <class T>
const T& value_of(const T& plain)
{
    return plain; // NOLINT(bugprone-return-const-ref-from-parameter)
}
template <class Value, Value (*Read)(const py::object&)>
const Value& value_of(const read_by<Value, Read>& argument)
{
    return argument.value;
}

/// None stands for the default specification.
inline any_filter filter_from(const py::object& filter)
{
    if (filter.is_none()) {
        return filter_spec();
    }
    if (py::isinstance<filter_spec>(filter)) {
        return filter.cast<filter_spec>();
    }
    if (py::isinstance<poly_filter>(filter)) {
        return filter.cast<poly_filter>();
    }
    if (py::isinstance<cascade>(filter)) {
        return filter.cast<cascade>();
    }
    throw py::value_error(
        "filter is of type " +
        std::string(py::str(py::type::handle_of(filter).attr("__name__"))) +
        ", but must be a filter_spec, a poly_filter or a cascade");
}

inline std::optional<any_filter> filter_if_any(const py::object& filter)
{
    return filter.is_none() ? std::nullopt : std::optional(filter_from(filter));
}

using filter_argument = read_by<any_filter, filter_from>;

template <class Types, class... Names>
struct leading_arguments {
    std::tuple<Names...> names;
};

/// The leading arguments: their types, and their py::args.
template <class... Types, class... Names>
auto leading(Names... names)
{
    return leading_arguments<std::tuple<Types...>, Names...>{ { names... } };
}

template <class Options, class Member>
using member_of = Member Options::*;

template <class Options, class Member, class Given>
struct keyword_argument {
    using given = Given;

    member_of<Options, Member> member;
    py::arg_v name;

    template <class... All>
    void set(std::tuple<All...>& options, const Given& value) const
    {
        std::get<Options>(options).*member = value_of(value);
    }
};

/// A keyword that fills a member of an option struct, and has its value in `usual` for a
/// default.
template <class Options, class Member>
auto keyword(const char* name,
             member_of<Options, Member> member,
             const Options& usual = {})
{
    return std::tuple(keyword_argument<Options, Member, Member>{
        member, py::arg(name) = usual.*member });
}

/// The same for a `read_by` argument, whose default is None.
template <class Given, class Options, class Member>
auto read_keyword(const char* name, member_of<Options, Member> member)
{
    return std::tuple(
        keyword_argument<Options, Member, Given>{ member, py::arg(name) = py::none() });
}

/// Those of every block.
inline auto stream_keywords(const stream_options& usual)
{
    return std::tuple_cat(keyword("length_tag_key", &stream_options::length_tag_key),
                          keyword("burst_tags", &stream_options::burst_tags),
                          keyword("sample_rate", &stream_options::sample_rate),
                          keyword("buffer_time", &stream_options::buffer_time),
                          keyword("batch_time", &stream_options::batch_time, usual),
                          keyword("pause_time", &stream_options::pause_time));
}

/// The help of a class, with its constructor's arguments.
template <class Leading, class Keywords>
std::string
class_help(const std::string& declaration, const Leading& first, const Keywords& keywords)
{
    auto names =
        std::apply([](const auto&... each) { return names_in(each...); }, first.names);
    std::apply([&](const auto&... each) { (names.emplace_back(each.name.name), ...); },
               keywords);
    return help(declaration, names);
}

/// As a RuntimeWarning, if there is one.
inline void raise_warning(const std::optional<std::string>& warning)
{
    if (warning && PyErr_WarnEx(PyExc_RuntimeWarning, warning->c_str(), 1) != 0) {
        throw py::error_already_set();
    }
}

template <class Kernel>
using warning_of = decltype(std::declval<Kernel&>().take_warning());

/// Raises a kernel's warning in Python, if it has one.
template <class Kernel, class = warning_of<Kernel>>
void pass_warning(Kernel* kernel)
{
    raise_warning(kernel->take_warning());
}
inline void pass_warning(const void* /*other*/) {}

/// A block's mask, as (low, high, gain) for each band.
inline py::list list_of(const std::vector<mask_band>& bands)
{
    py::list all;
    for (const auto& [low, high, gain] : bands) {
        all.append(py::make_tuple(low, high, gain));
    }
    return all;
}

/// Defines a constructor that calls make(leading arguments..., Options...), without the
/// GIL.
template <class... Options,
          class Class,
          class Make,
          class... Types,
          class... Names,
          class... Keywords>
void define_init(Class& type,
                 Make make,
                 const leading_arguments<std::tuple<Types...>, Names...>& first,
                 const std::tuple<Keywords...>& keywords)
{
    const auto construct = [make, keywords](const Types&... arguments,
                                            const typename Keywords::given&... values) {
        std::tuple<Options...> options;
        std::apply([&](const auto&... each) { (each.set(options, values), ...); },
                   keywords);
        auto made = [&] {
            const released_gil unlocked;
            return make(value_of(arguments)..., std::get<Options>(options)...);
        }();
        pass_warning(made.get());
        return made;
    };
    const auto define = [&](const auto&... each) {
        std::apply(
            [&](const auto&... names) {
                type.def(py::init(construct), names..., py::kw_only(), each.name...);
            },
            first.names);
    };
    std::apply(define, keywords);
}

/// Binds Block::make(leading arguments..., Options..., stream_options).
template <class Block, class... Options, class Leading, class Keywords>
auto bind_block(py::module_& module,
                const char* name,
                const std::string& declaration,
                const Leading& first,
                const Keywords& keywords,
                const stream_options& usual = {})
{
    const auto all_keywords = std::tuple_cat(keywords, stream_keywords(usual));
    py::class_<Block, gr::block, gr::basic_block, std::shared_ptr<Block>> type(
        module, name, class_help(declaration, first, all_keywords).c_str());
    define_init<Options..., stream_options>(
        type, [](const auto&... all) { return Block::make(all...); }, first,
        all_keywords);
    return type;
}

} // namespace gr::farrow::bindings

template <class Value, Value (*Read)(const pybind11::object&)>
struct pybind11::detail::type_caster<gr::farrow::bindings::read_by<Value, Read>> {
    using argument = gr::farrow::bindings::read_by<Value, Read>;
    PYBIND11_TYPE_CASTER(argument, _("object"));

    bool load(handle given, bool /*convert*/)
    {
        value.value = Read(reinterpret_borrow<object>(given));
        return true;
    }
};
