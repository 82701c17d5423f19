#include <stdio.h>
int main(void) {
    long n, count = 0;
    if (scanf("%ld", &n) != 1) return 1;
    for (long i = 1; i <= n; i++)
        for (long j = 1; j <= i; j++) {
            long a = i, b = j;
            do {
                long r = a % b;
                a = b, b = r;
            } while (b > 0);
            count += a == 1;
        }
    printf("%ld\n", count);
}
