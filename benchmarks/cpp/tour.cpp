// Annealing and steepest descent for the travelling salesman, written for that problem alone.
// It draws the same random numbers as tour.py under easylocal, so both walk the same path.
//
// Standard input: the method, the size, the distances, the first tour, SFC64's four words, and
// for annealing its steps and two temperatures. Output: evaluations, seconds, the best length.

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

struct Search {
    Integer size, length = 0, best_length = 0, evaluations = 0;
    std::vector<Integer> distances, cities, best;
    Sfc64 rng;

    Integer distance(Integer from, Integer to) const { return distances[from * size + to]; }

    Integer delta(Integer i, Integer j) const {
        const auto a = cities[i], b = cities[i + 1], c = cities[j], d = cities[j + 1];
        return distance(a, c) + distance(b, d) - distance(a, b) - distance(c, d);
    }

    void apply(Integer i, Integer j, Integer change) {
        std::reverse(cities.begin() + i + 1, cities.begin() + j + 1);
        length += change;
        best_length = std::min(best_length, length);
    }

    void anneal(Integer steps, double hot, double cold) {
        const double cooling = std::exp(std::log(cold / hot) / steps);
        bool at_best = true;
        for (Integer step = 0; step < steps; ++step, hot *= cooling) {
            const auto i = rng.below(size - 2), j = i + 2 + rng.below(size - i - 2);
            const auto change = delta(i, j);
            if (change > -hot * std::log(1.0 - rng.uniform())) continue;
            if (at_best && change > 0) best = cities, at_best = false;
            at_best |= length + change < best_length;
            apply(i, j, change);
        }
        evaluations = steps;
    }

    void descend() {
        for (;;) {
            Integer least = 0, ties = 0, best_i = 0, best_j = 0;
            for (Integer i = 0; i < size - 2; ++i)
                for (Integer j = i + 2; j < size; ++j) {
                    const auto change = delta(i, j);
                    if (__builtin_expect(change > least, 1)) continue;
                    if (change < least) least = change, ties = 1;
                    else if (ties == 0 || rng.below(++ties) != 0) continue;
                    best_i = i, best_j = j;
                }
            evaluations += (size - 1) * (size - 2) / 2;
            if (least == 0) return;
            apply(best_i, best_j, least);
        }
    }
};

int main() {
    std::string method;
    Search search;
    std::cin >> method >> search.size;
    search.distances.resize(search.size * search.size);
    search.cities.resize(search.size + 1);
    for (auto& distance : search.distances) std::cin >> distance;
    for (auto& city : search.cities) std::cin >> city;
    std::cin >> search.rng.a >> search.rng.b >> search.rng.c >> search.rng.counter;
    Integer steps = 0;
    double hot = 0, cold = 0;
    std::cin >> steps >> hot >> cold;
    for (Integer i = 0; i < search.size; ++i)
        search.best_length = search.length += search.distance(search.cities[i], search.cities[i + 1]);

    const auto began = std::chrono::steady_clock::now();
    if (method == "annealing") search.anneal(steps, hot, cold);
    else search.descend();
    const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - began;
    std::cout << search.evaluations << ' ' << seconds.count() << ' ' << search.best_length << '\n';
}
