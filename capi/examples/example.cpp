// Samples a narrow peak until the estimated error is small, evaluating each batch on threads.
//
//   c++ -std=c++17 -pthread example.cpp $(pkg-config --cflags --libs sondage)
#include <sondage.h>

#include <cmath>
#include <future>
#include <iostream>
#include <memory>
#include <stdexcept>
#include <vector>

static void check(sondage_status status) {
    if (status != SONDAGE_STATUS_OK) throw std::runtime_error(sondage_last_error());
}

static double peak(double x) { return x + 1 / (1 + std::pow((x - 0.123) / 0.01, 2)); }

int main() {
    const double low = -1, high = 1;
    sondage_learner *made;
    check(sondage_learner_sample(1, &low, &high, nullptr, &made));
    const std::unique_ptr<sondage_learner, decltype(&sondage_learner_free)> learner(made, sondage_learner_free);

    for (double error = INFINITY; error > 1e-4;) {
        double points[4];
        size_t count;
        check(sondage_learner_ask(learner.get(), 4, points, nullptr, &count, nullptr));
        std::vector<std::future<double>> running;
        for (size_t i = 0; i < count; i++) running.push_back(std::async(std::launch::async, peak, points[i]));
        for (size_t i = 0; i < count; i++) {
            const double value = running[i].get();
            check(sondage_learner_tell(learner.get(), 1, &points[i], &value));
        }
        check(sondage_learner_result(learner.get(), "estimated_error", 1, &error, nullptr));
    }

    const double top = 0.123;
    double height;
    check(sondage_learner_interpolate(learner.get(), "smooth", 1, &top, &height));
    if (std::abs(height - peak(top)) > 1e-3) return 1;
    std::cout << "the peak is " << height << " high: all answers are right\n";
}
