#include <math.h>
#include <stdio.h>
static double a[301][301], v[301], w[301];
int n = 300;
int main(void) {
    long rounds;
    if (scanf("%ld", &rounds) != 1) return 1;
    for (int i = 1; i <= n; i++) {
        v[i] = 1;
        for (int j = 1; j <= n; j++) a[i][j] = 1.0 / (i + j);
    }
    for (long t = 1; t <= rounds; t++) {
        for (int i = 1; i <= n; i++) {
            double sum = 0;
            for (int j = 1; j <= n; j++) sum += a[i][j] * v[j];
            w[i] = sum;
        }
        for (int i = 1; i <= n; i++) v[i] = w[i] / w[1];
    }
    printf("%.0f\n", floor(w[1] * 1000));
}
