// SPDX-License-Identifier: GPL-3.0-or-later
#include "array_kernel.h"
#include "bindings.h"
#include "integer_input.h"
#include "value_list.h"

#include <gnuradio/farrow/combiner.h>
#include <gnuradio/farrow/kernel/combiner.h>

namespace gr::farrow::bindings {

namespace {

using namespace py::literals;

std::vector<carrier> carriers_from(const py::object& given)
{
    return values_from<carrier>(given, "carrier", "center_freq, input_rate");
}

/// Its inputs differ in length, so it is no array_stream.
template <class Out>
class array_combiner final : public kernel::combiner<Out>
{
public:
    array_combiner(double output_rate,
                   const std::vector<carrier>& carriers,
                   double attenuation_db,
                   double ripple_db,
                   const combiner_options& options)
        : kernel::combiner<Out>(
              output_rate, carriers, attenuation_db, ripple_db, options),
          d_options(options)
    {
    }

    std::unique_lock<std::mutex> lock() { return lock_without_gil(d_mutex); }

    py::array process_list(const py::object& given)
    {
        const auto inputs = static_cast<size_t>(this->input_streams());
        if (!py::isinstance<py::sequence>(given) || py::len(given) != inputs) {
            throw py::value_error("x must be a list with an array for each of the " +
                                  std::to_string(inputs) + " carriers");
        }
        std::vector<py::array> arrays;
        std::vector<const void*> in;
        std::vector<size_t> count;
        for (const py::handle item : given) {
            const auto& format = d_options.input_format;
            const std::string name = "x[" + std::to_string(in.size()) + "]";
            const py::array& x = arrays.emplace_back(
                format ? integers_in(py::reinterpret_borrow<py::object>(item), *format)
                       : py::array(numbers<gr_complex>(item, name)));
            if (x.ndim() != 1) {
                throw py::value_error(name + " has shape " + shape_of(x) +
                                      ", but must have shape (samples,)");
            }
            in.push_back(x.data());
            count.push_back(x.size() / parts_in(x, x.size(), format));
        }
        std::vector<size_t> consumed(inputs);
        const auto held = lock();
        // With room left over, it takes all.
        return results(this->outputs_for(count.data()) + 1,
                       [&](void* out, size_t capacity) {
                           return this->process_to_raw(in.data(), count.data(),
                                                       consumed.data(), out, capacity);
                       });
    }

    py::array flush_array()
    {
        const auto held = lock();
        return results(this->outputs_for(), [&](void* out, size_t capacity) {
            return this->flush_raw(out, capacity);
        });
    }

private:
    template <class Write>
    py::array results(size_t capacity, const Write& write)
    {
        const auto& format = d_options.output_format;
        py::array y(format ? integer_type(*format) : py::dtype::of<Out>(),
                    std::vector{ capacity * parts_of(format) });
        void* out = y.mutable_data();
        size_t count = 0;
        {
            const released_gil unlocked;
            count = write(out, capacity);
        }
        y.resize({ count * parts_of(format) }, false);
        pass_clipping_warning(this);
        return y;
    }

    combiner_options d_options;
    std::mutex d_mutex;
};

template <class Class>
void bind_live_combiner(Class& type)
{
    const auto retune = [](typename Class::type& self, int index, double center_freq) {
        self.set_center_freq(index, center_freq);
        pass_warning(&self);
    };
    with_help(type, "live_combiner")
        .def("set_center_freq", retune, "index"_a, "center_freq"_a)
        .def("set_gain", &live_combiner::set_gain, "index"_a, "gain"_a)
        .def("set_enabled", &live_combiner::set_enabled, "index"_a, "enabled"_a)
        .def("set_phase", &live_combiner::set_phase, "index"_a, "phase"_a)
        .def("center_freq", &live_combiner::center_freq, "index"_a)
        .def("gain", &live_combiner::gain, "index"_a)
        .def("enabled", &live_combiner::enabled, "index"_a)
        .def("carriers", &live_combiner::carriers)
        .def("latency", &live_combiner::latency, "index"_a = 0)
        .def("clipped", &live_combiner::clipped)
        .def("describe", &live_combiner::describe);
}

template <class Out>
void bind_combiner(py::module_& module, const char* name)
{
    using bound = array_combiner<Out>;
    const auto first =
        leading<double, read_by<std::vector<carrier>, carriers_from>, double, double>(
            "output_rate"_a, "carriers"_a, "attenuation_db"_a = 80, "ripple_db"_a = 0.1);
    const auto keywords =
        std::tuple_cat(keyword("keep_ringing", &combiner_options::keep_ringing),
                       keyword("input_format", &combiner_options::input_format),
                       keyword("output_format", &combiner_options::output_format),
                       keyword("full_scale", &combiner_options::full_scale),
                       keyword("backend", &combiner_options::backend));
    auto block = bind_block<combiner<Out>, combiner_options>(
        module, name, "combiner", first,
        std::tuple_cat(keywords, keyword("gather_time", &stream_options::gather_time)));
    auto arrays =
        bind_kernel<bound, combiner_options>(module, name, "combiner", first, keywords);
    arrays.def("process", &bound::process_list, "x"_a,
               "Takes the next samples, and returns the outputs that they complete.\n\n"
               "x: a list with the next samples of each carrier");
    bind_live_combiner(block);
    bind_live_combiner(arrays);
}

py::tuple carrier_arguments(const carrier& one)
{
    return py::make_tuple(one.center_freq, one.input_rate, one.bandwidth, one.transition,
                          one.gain, one.pulse, one.enabled);
}

void bind_carrier(py::module_& module)
{
    using width = std::optional<double>;
    py::class_<carrier> type(module, "carrier",
                             help("carrier", { "center_freq", "input_rate", "bandwidth",
                                               "transition", "gain", "pulse", "enabled" })
                                 .c_str());
    type.def(py::init<double, double, width, width, double, std::optional<poly_filter>,
                      bool>(),
             "center_freq"_a, "input_rate"_a, "bandwidth"_a = py::none(),
             "transition"_a = py::none(), "gain"_a = 1, "pulse"_a = py::none(),
             "enabled"_a = true)
        .def_readonly("center_freq", &carrier::center_freq)
        .def_readonly("input_rate", &carrier::input_rate)
        .def_readonly("bandwidth", &carrier::bandwidth)
        .def_readonly("transition", &carrier::transition)
        .def_readonly("gain", &carrier::gain)
        .def_readonly("pulse", &carrier::pulse)
        .def_readonly("enabled", &carrier::enabled);
    act_as_arguments(type, carrier_arguments,
                     "carrier(center_freq={}, input_rate={}, bandwidth={}, "
                     "transition={}, gain={}, pulse={!r}, enabled={})");
}

const family combiners([](py::module_& module) {
    bind_carrier(module);
    module.def("_check_carriers",
               [](double output_rate, const py::object& carriers, bool is_real) {
                   check_carriers(output_rate, carriers_from(carriers), is_real);
               });
    bind_combiner<gr_complex>(module, "combiner_cc");
    bind_combiner<float>(module, "combiner_cf");
});

} // namespace

} // namespace gr::farrow::bindings
