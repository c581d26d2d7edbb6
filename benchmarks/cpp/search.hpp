// Annealing and steepest descent, instantiated for one problem and inlined whole.
// They draw the same random numbers as easylocal does, so both walk the same path.
//
// Standard input: the method, the steps and two temperatures of annealing, SFC64's four words,
// and what the problem reads. Output: evaluations, seconds, the best cost.

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <iostream>
#include <string>
#include <vector>

using Integer = std::int64_t;

struct Sfc64 {
    std::uint64_t a, b, c, counter;
    std::uint32_t spare = 0;
    bool has_spare = false;

    std::uint64_t word() {
        const auto result = a + b + counter++;
        a = b ^ (b >> 11);
        b = c + (c << 3);
        c = ((c << 24) | (c >> 40)) + result;
        return result;
    }

    std::uint32_t half() {
        has_spare = !has_spare;
        if (!has_spare) return spare;
        const auto whole = word();
        spare = whole >> 32;
        return whole;
    }

    Integer below(std::uint32_t count) {
        if (count == 1) return 0;
        auto product = std::uint64_t{half()} * count;
        if (std::uint32_t(product) < count)
            while (std::uint32_t(product) < -count % count) product = std::uint64_t{half()} * count;
        return product >> 32;
    }

    double uniform() { return (word() >> 11) * 0x1p-53; }
};

inline std::vector<Integer> read_array() {
    std::size_t size;
    std::cin >> size;
    std::vector<Integer> items(size);
    for (auto& item : items) std::cin >> item;
    return items;
}

// A move is a pair i + GAP <= j < size.
template <class Problem>
Integer anneal(Problem& problem, Sfc64 rng, Integer steps, double hot, double cold) {
    const double cooling = std::exp(std::log(cold / hot) / steps);
    Integer cost = problem.cost(), best_cost = cost;
    auto best = problem.order;
    bool at_best = true;
    for (Integer step = 0; step < steps; ++step, hot *= cooling) {
        const auto i = rng.below(problem.size - Problem::GAP);
        const auto j = i + Problem::GAP + rng.below(problem.size - i - Problem::GAP);
        const auto threshold = -hot * std::log(1.0 - rng.uniform());
        const auto change = problem.delta(i, j);
        if (change > threshold) continue;
        if (at_best && change > 0) best = problem.order, at_best = false;
        problem.apply(i, j);
        cost += change;
        if (cost < best_cost) best_cost = cost, at_best = true;
    }
    return best_cost;
}

template <class Problem>
Integer descend(Problem& problem, Sfc64 rng, Integer& evaluations) {
    const auto rows = problem.size - Problem::GAP;
    for (evaluations = 0;;) {
        Integer least = 0, ties = 0, best_i = 0, best_j = 0;
        for (Integer i = 0; i < rows; ++i)
            for (Integer j = i + Problem::GAP; j < problem.size; ++j) {
                const auto change = problem.delta(i, j);
                if (__builtin_expect(change > least, 1)) continue;
                if (change < least) least = change, ties = 1;
                else if (ties == 0 || rng.below(++ties) != 0) continue;
                best_i = i, best_j = j;
            }
        evaluations += rows * (rows + 1) / 2;
        if (least == 0) return problem.cost();
        problem.apply(best_i, best_j);
    }
}

template <class Problem>
void race() {
    std::string method;
    Integer steps;
    double hot, cold;
    Sfc64 rng;
    std::cin >> method >> steps >> hot >> cold >> rng.a >> rng.b >> rng.c >> rng.counter;
    Problem problem;
    const auto began = std::chrono::steady_clock::now();
    const auto cost = method == "annealing" ? anneal(problem, rng, steps, hot, cold)
                                            : descend(problem, rng, steps);
    const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - began;
    std::cout << steps << ' ' << seconds.count() << ' ' << cost << '\n';
}
