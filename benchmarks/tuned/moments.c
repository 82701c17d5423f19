#include <math.h>
#include <stdio.h>
static double x[3001], c[3001];
int main(void) {
    int n;
    if (scanf("%d", &n) != 1) return 1;
    for (int i = 1; i <= n; i++) x[i] = sin(i / 7.0);
    for (int t = 1; t <= 60; t++)
        for (int lag = 0; lag <= n - 1; lag++) {
            double sum = 0;
            for (int i = 1; i <= n - lag; i++) sum += x[i] * x[i + lag];
            c[lag] += sum;
        }
    printf("%.0f\n", floor(c[44]));
}
