#include <stdio.h>
static long gcd(long a, long b) {
    while (b > 0) {
        long rest = a % b;
        a = b, b = rest;
    }
    return a;
}
int main(void) {
    long n, count = 0;
    if (scanf("%ld", &n) != 1) return 1;
    for (long i = 1; i <= n; i++)
        for (long j = 1; j <= n; j++) count += gcd(i, j) == 1;
    printf("%ld\n", count % 100000);
}
