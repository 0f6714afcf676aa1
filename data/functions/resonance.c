/* A library: the amplitude and the phase of a driven oscillator, from its frequency and its damping.
 *
 *   cc -O2 -shared -fPIC -o resonance.so resonance.c -lm
 *   sondage sample --lib resonance.so:resonance --var w=0:2 --var damping=0.02:1:log --points 2000 --out resonance.h5
 */
#include <math.h>
#include <stddef.h>

const int resonance_outputs = 2;

int resonance(size_t count, size_t inputs, const double *points, size_t outputs, double *values) {
    if (inputs != 2) return 1;
    for (size_t row = 0; row < count; row++) {
        double w = points[row * inputs], damping = points[row * inputs + 1];
        values[row * outputs] = 1 / hypot(1 - w * w, damping * w);
        values[row * outputs + 1] = atan2(damping * w, 1 - w * w);
    }
    return 0;
}
