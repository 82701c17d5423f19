#include <math.h>
#include <stdio.h>
static double a[4001], b[4001];
int n = 4000;
static void pass(double *x, double *y, int n) {
    for (int i = 2; i <= n - 1; i++) y[i] = .25 * x[i - 1] + .5 * x[i] + .25 * x[i + 1] + .001;
}
int main(void) {
    long rounds;
    if (scanf("%ld", &rounds) != 1) return 1;
    for (int i = 1; i <= n; i++) a[i] = i * i % 101;
    for (long t = 1; t <= rounds; t++) pass(a, b, n), pass(b, a, n);
    printf("%.0f\n", floor(a[2000] * 100));
}
