#include <math.h>
#include <stdio.h>
int main(void) {
    long n, count = 0;
    double x = 1, y = 0, u = 0, v = 1.1;
    if (scanf("%ld", &n) != 1) return 1;
    while (n--) {
        double r = sqrt(x * x + y * y), f = .001 / (r * r * r);
        u -= x * f, v -= y * f;
        x += u * .001, y += v * .001;
        count += x >= 0;
    }
    printf("%ld\n", count / 1000);
}
