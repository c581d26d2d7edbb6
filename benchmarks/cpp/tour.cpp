// The twin of tour.py.
#include "search.hpp"

struct Tour {
    static constexpr Integer GAP = 2;
    std::vector<Integer> order = read_array(), distances = read_array();
    const Integer size = order.size() - 1;

    Integer distance(Integer from, Integer to) const { return distances[from * size + to]; }

    Integer cost() const {
        Integer length = 0;
        for (Integer i = 0; i < size; ++i) length += distance(order[i], order[i + 1]);
        return length;
    }

    Integer delta(Integer i, Integer j) const {
        const auto a = order[i], b = order[i + 1], c = order[j], d = order[j + 1];
        return distance(a, c) + distance(b, d) - distance(a, b) - distance(c, d);
    }

    void apply(Integer i, Integer j) { std::reverse(order.begin() + i + 1, order.begin() + j + 1); }
};

int main() { race<Tour>(); }
