// Times gsl_integration_cquad. Usage: cquad_gsl CASE TO REL_TOL REPEATS; prints one JSON object.

#include <gsl/gsl_integration.h>

#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <string>

int main(int count, char** arguments) {
    const std::map<std::string, double (*)(double, void*)> integrands = {
        {"root", [](double x, void*) { return std::sqrt(x); }},
        {"peak", [](double x, void*) { return 1.0 / (1.0 + (230.0 * x - 30.0) * (230.0 * x - 30.0)); }},
        {"steps", [](double x, void*) { return std::floor(std::exp(x)); }},
    };
    if (count != 5 || integrands.count(arguments[1]) == 0) {
        std::fputs("usage: cquad_gsl root|peak|steps TO REL_TOL REPEATS\n", stderr);
        return 2;
    }
    const gsl_function integrand = {integrands.at(arguments[1]), nullptr};
    const double to = std::atof(arguments[2]), rel_tol = std::atof(arguments[3]);
    const int repeats = std::atoi(arguments[4]);

    gsl_integration_cquad_workspace* workspace = gsl_integration_cquad_workspace_alloc(1000);
    double value = 0.0, error = 0.0, best = INFINITY;
    size_t evals = 0;
    for (int repeat = 0; repeat < repeats; ++repeat) {
        const auto start = std::chrono::steady_clock::now();
        gsl_integration_cquad(&integrand, 0.0, to, 0.0, rel_tol, workspace, &value, &error, &evals);
        best = std::fmin(best, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    }
    gsl_integration_cquad_workspace_free(workspace);
    std::printf("{\"value\": %.17g, \"evals\": %zu, \"seconds\": %.9g}\n", value, evals, best);
}
