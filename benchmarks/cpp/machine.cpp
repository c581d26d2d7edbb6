// The twin of machine.py.
#include "search.hpp"

struct Machine {
    static constexpr Integer GAP = 1;
    std::vector<Integer> order = read_array(), starts = read_array();
    const std::vector<Integer> lengths = read_array(), weights = read_array(), dues = read_array();
    const Integer size = order.size();

    Integer penalty(Integer job, Integer start) const {
        return weights[job] * std::max<Integer>(start + lengths[job] - dues[job], 0);
    }

    Integer cost() const {
        Integer total = 0;
        for (Integer k = 0; k < size; ++k) total += penalty(order[k], starts[k]);
        return total;
    }

    Integer delta(Integer i, Integer j) const {
        const auto early = order[i], late = order[j], shift = lengths[late] - lengths[early];
        auto change = penalty(late, starts[i]) - penalty(late, starts[j]);
        change += penalty(early, starts[j] + shift) - penalty(early, starts[i]);
        for (Integer k = i + 1; k < j; ++k) {
            const auto job = order[k], lateness = starts[k + 1] - dues[job];
            change += weights[job] * (std::max<Integer>(lateness + shift, 0) - std::max<Integer>(lateness, 0));
        }
        return change;
    }

    void apply(Integer i, Integer j) {
        std::swap(order[i], order[j]);
        for (Integer k = i; k < j; ++k) starts[k + 1] = starts[k] + lengths[order[k]];
    }
};

int main() { race<Machine>(); }
