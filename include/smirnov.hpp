// smirnov: the Kolmogorov-Smirnov tests, for C++17. The distributions, such as smirnov_sf, are in smirnov.h.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// A sample is any range of numbers, or of std::chrono durations or time points. Bad input throws std::domain_error
// with the cause. smirnov_types.hpp has the choices, the results and `distribution`.
#ifndef SMIRNOV_HPP
#define SMIRNOV_HPP

#include "smirnov.h"
#include "smirnov_types.hpp"
#include "smirnov_values.hpp"

namespace kolmogorov_smirnov {

/// Tests a sample against a distribution function, whose parameters must not have been fitted to this sample. The
/// function gets each value in its own type. If the values are read as rounded, it also gets points between and beyond
/// them, in the type of its parameter. A generic function gets those as doubles, or as times that count in doubles.
template <class Range, class Cdf>
result test_one_sample(Range &&sample, Cdf &&cdf, alternative side = alternative::two_sided,
                       double resolution = infer_resolution) {
    using value_type = detail::element<Range>;
    std::vector<decltype(detail::number_of(std::declval<value_type>()))> numbers;
    std::vector<double> y, u;
    for (auto &&value : sample) {
        numbers.push_back(detail::number_of(static_cast<value_type>(value)));
        detail::refuse_nan(y.emplace_back(static_cast<double>(numbers.back())));
        u.push_back(static_cast<double>(cdf(value)));
    }
    const auto batch = [&](const double *x, double *lower, std::size_t len) {
        for (std::size_t i = 0; i < len; i++)
            lower[i] = x == y.data() ? u[i] : detail::between_values<value_type>(cdf, x[i], y.size());
    };
    detail::native_null null{detail::native_null::batch(batch)};
    return detail::checked("one sample", 1, resolution, [&](smirnov_outcome *found, smirnov_options *options) {
        // Where doubles cannot tell the values apart, F still can.
        if (resolution <= 0 && detail::are_blurred(numbers, y)) {
            const int status = smirnov_test_one_sample_ex(u.data(), u.size(), static_cast<int>(side), found, options);
            if (status == 0) found->location = smirnov_observation_at(y.data(), u.data(), u.size(), found);
            return status;
        }
        return null.after(smirnov_test_sample_ex(y.data(), y.size(), null.get(), static_cast<int>(side), found, options));
    });
}

/// `test_one_sample` for a `distribution` of any kind. Against a discrete one the p-value is exact.
template <class Range>
result test_sample(Range &&sample, const distribution &null, alternative side = alternative::two_sided,
                   double resolution = infer_resolution) {
    const std::vector<double> x = detail::sample_of(sample);
    detail::native_null native(null);
    return detail::checked("one sample", 1, resolution, [&](smirnov_outcome *found, smirnov_options *options) {
        return native.after(smirnov_test_sample_ex(x.data(), x.size(), native.get(), static_cast<int>(side), found, options));
    });
}

/// The test that belongs to the band with equal levels, which sees more of the tails. Its statistic is the least local level.
template <class Range>
result test_equal_levels(Range &&sample, const distribution &null, alternative side = alternative::two_sided,
                         double resolution = infer_resolution) {
    const std::vector<double> x = detail::sample_of(sample);
    detail::native_null native(null);
    return detail::checked("equal local levels", 1, resolution, [&](smirnov_outcome *found, smirnov_options *options) {
        return native.after(smirnov_test_equal_levels(x.data(), x.size(), native.get(), static_cast<int>(side), found, options));
    });
}

/// The p-value of `test_sample` for n values whose statistic is d.
inline result p_value(std::int64_t n, double d, const distribution &null, alternative side = alternative::two_sided) {
    detail::native_null native(null);
    return detail::checked("the statistic of one sample", 1, 0, [&](smirnov_outcome *found, smirnov_options *options) {
        return native.after(smirnov_p_value(n, d, 0, native.get(), static_cast<int>(side), found, options));
    });
}

/// The least statistic of n values whose p-value is at most alpha, or infinity if there is none.
inline double critical_value(std::int64_t n, const distribution &null, double alpha = 0.05,
                             alternative side = alternative::two_sided) {
    detail::native_null native(null);
    double d = 0;
    detail::call_with(1, 0, [&](smirnov_options *options) {
        return detail::is_number(d = native.after(smirnov_critical_value(n, alpha, native.get(), static_cast<int>(side), options)));
    });
    return d;
}

/// Tests whether two samples come from one distribution. `effort` multiplies the limit on work. Times of different
/// units are compared in their common type.
template <class First, class Second>
result test_two_samples(First &&first, Second &&second, alternative side = alternative::two_sided,
                        ties rule = ties::automatic, double effort = 1) {
    const auto a = detail::numbers_beside<detail::element<Second>>(first);
    const auto b = detail::numbers_beside<detail::element<First>>(second);
    std::vector<double> x = detail::doubles_of(a), y = detail::doubles_of(b);
    // The test needs only the order. So where a double cannot hold a value, the ranks stand in for all of them.
    std::vector<detail::key> sorted;
    if (detail::rounding_of(a, x) > 0 || detail::rounding_of(b, y) > 0) {
        for (auto value : a) sorted.push_back(detail::key_of(value));
        for (auto value : b) sorted.push_back(detail::key_of(value));
        std::sort(sorted.begin(), sorted.end());
        const auto rank = [&](auto value) {
            return static_cast<double>(std::lower_bound(sorted.begin(), sorted.end(), detail::key_of(value)) - sorted.begin());
        };
        std::transform(a.begin(), a.end(), x.begin(), rank);
        std::transform(b.begin(), b.end(), y.begin(), rank);
    }
    result found = detail::checked("two samples", effort, 0, [&](smirnov_outcome *outcome, smirnov_options *options) {
        return smirnov_test_two_samples_ex(x.data(), x.size(), y.data(), y.size(), static_cast<int>(side),
                                           static_cast<int>(rule), outcome, options);
    });
    if (!sorted.empty()) {
        const detail::key at = sorted.at(static_cast<std::size_t>(found.location));
        found.location = static_cast<double>(at.first + at.second);
    }
    return found;
}

/// Tests `counts[k]` values in bin k against a distribution that gives that bin `probabilities[k]`. The bins are in
/// rising order, and the probabilities must not have been fitted to these counts.
template <class Counts, class Probabilities>
result test_discrete(Counts &&counts, Probabilities &&probabilities, alternative side = alternative::two_sided,
                     double effort = 1) {
    const std::vector<std::int64_t> observed = detail::counts_of(counts);
    const std::vector<double> expected = detail::probabilities_of(probabilities);
    if (observed.size() != expected.size())
        SMIRNOV_THROW(std::domain_error("the lengths differ: pass one count and one probability for each bin"));
    return detail::checked("counts", effort, 0, [&](smirnov_outcome *outcome, smirnov_options *options) {
        return smirnov_test_discrete_ex(observed.data(), expected.data(), observed.size(), static_cast<int>(side),
                                        outcome, options);
    });
}

/// `test_two_samples` for two sets of counts in the same rising bins. Bins are ties, so it conditions on them.
template <class First, class Second>
result test_two_histograms(First &&first, Second &&second, alternative side = alternative::two_sided,
                           ties rule = ties::condition, double effort = 1) {
    const std::vector<std::int64_t> a = detail::counts_of(first), b = detail::counts_of(second);
    if (a.size() != b.size()) SMIRNOV_THROW(std::domain_error("the lengths differ: pass two counts for each bin"));
    return detail::checked("two sets of counts", effort, 0, [&](smirnov_outcome *outcome, smirnov_options *options) {
        return smirnov_test_two_histograms_ex(a.data(), b.data(), a.size(), static_cast<int>(side),
                                              static_cast<int>(rule), outcome, options);
    });
}

/// Fits a family to a sample, and tests the same sample against the result, on both sides. For times, the parameters
/// are in ticks.
template <class Range>
fit_result test_fitted(Range &&sample, family kind = family::normal, double resolution = infer_resolution) {
    const std::vector<double> x = detail::sample_of(sample);
    std::array<double, 2> parameters{};
    const auto call = [&](smirnov_outcome *outcome, smirnov_options *options) {
        return smirnov_test_fitted_ex(x.data(), x.size(), static_cast<int>(kind), parameters.data(), outcome, options);
    };
    const result found = detail::checked("one sample, with fitted parameters", 1, resolution, call);
    return {found, parameters};
}

/// A band around a sample that contains its true distribution function, with a probability of at least 1 - alpha.
template <class Range>
band ecdf_band(Range &&sample, double alpha = 0.05, band_method method = band_method::ks,
               alternative side = alternative::two_sided) {
    const std::vector<double> x = detail::sample_of(sample);
    return detail::band_from([&](smirnov_band *found, smirnov_options *options) {
        return smirnov_ecdf_band(x.data(), x.size(), alpha, static_cast<int>(method), static_cast<int>(side), found, options);
    });
}

/// A band around a null that the empirical distribution function of n values leaves exactly when its test rejects.
inline band null_band(std::int64_t n, const distribution &null, double alpha = 0.05, band_method method = band_method::ks,
                      alternative side = alternative::two_sided) {
    detail::native_null native(null);
    return detail::band_from([&](smirnov_band *found, smirnov_options *options) {
        return native.after(smirnov_null_band(n, native.get(), alpha, static_cast<int>(method), static_cast<int>(side), found, options));
    });
}

/// The exact probability that `test_sample` rejects the null, for n values from the true distribution.
inline double power(std::int64_t n, const distribution &null, const distribution &truth, double alpha = 0.05,
                    alternative side = alternative::two_sided) {
    detail::native_null tested(null), sampled(truth);
    double found = 0;
    detail::call_with(1, 0, [&](smirnov_options *options) {
        found = smirnov_power(n, tested.get(), sampled.get(), alpha, static_cast<int>(side), options);
        return tested.after(sampled.after(detail::is_number(found)));
    });
    return found;
}

/// A size at which `power` reaches the target, while the one before does not.
inline std::int64_t sample_size(const distribution &null, const distribution &truth, double target = 0.8, double alpha = 0.05,
                                alternative side = alternative::two_sided) {
    detail::native_null tested(null), sampled(truth);
    std::int64_t n = 0;
    detail::call_with(1, 0, [&](smirnov_options *options) {
        n = smirnov_sample_size(tested.get(), sampled.get(), target, alpha, static_cast<int>(side), options);
        return tested.after(sampled.after(n > 0));
    });
    return n;
}

/// The probability that `test_two_samples` tells two distributions apart, from so many simulated pairs of samples.
inline double two_sample_power(std::int64_t m, std::int64_t n, const distribution &first, const distribution &second,
                               double alpha = 0.05, alternative side = alternative::two_sided, std::int64_t draws = 10000,
                               std::uint64_t seed = 0) {
    detail::native_null a(first), b(second);
    double found = 0;
    detail::call_with(1, 0, [&](smirnov_options *options) {
        found = smirnov_two_sample_power(m, n, a.get(), b.get(), alpha, static_cast<int>(side), draws, seed, options);
        return a.after(b.after(detail::is_number(found)));
    });
    return found;
}

/// Sizes at which `two_sample_power` reaches the target, while those before do not. The second is `ratio` times the first.
inline std::array<std::int64_t, 2> two_sample_sizes(const distribution &first, const distribution &second, double target = 0.8,
                                                    double alpha = 0.05, double ratio = 1,
                                                    alternative side = alternative::two_sided, std::uint64_t seed = 0) {
    detail::native_null a(first), b(second);
    std::array<std::int64_t, 2> sizes{};
    detail::call_with(1, 0, [&](smirnov_options *options) {
        return a.after(b.after(
            smirnov_two_sample_sizes(a.get(), b.get(), target, alpha, ratio, static_cast<int>(side), seed, sizes.data(), options) == 0));
    });
    return sizes;
}

/// An interval for the true distance, from the two-sided statistic of n values against m others, or with m = 0 against a
/// known distribution.
inline std::array<double, 2> distance_interval(double d, std::int64_t n, std::int64_t m = 0, double alpha = 0.05) {
    std::array<double, 2> ends{};
    if (smirnov_distance_interval(d, n, m, alpha, ends.data()) != 0)
        SMIRNOV_THROW(std::domain_error("d must be from 0 to 1, the sizes from 1 to 2^53, and alpha between 0 and 1"));
    return ends;
}

}  // namespace kolmogorov_smirnov

#undef SMIRNOV_HAS_EXCEPTIONS
#undef SMIRNOV_THROW

#endif
