#include <stdio.h>
static double choose(double n, double k) {
    return k == 0 || k == n ? 1 : choose(n - 1, k - 1) + choose(n - 1, k);
}
int main(void) {
    double n;
    if (scanf("%lf", &n) != 1) return 1;
    printf("%.0f\n", choose(n, 12));
}
