#include <stdio.h>
int main(void) {
    long limit, count = 0;
    if (scanf("%ld", &limit) != 1) return 1;
    for (long n = 1; n <= limit; n++) {
        long sum = 0;
        for (long k = n; k > 0; k /= 10) sum += k % 10;
        count += n % sum == 0;
    }
    printf("%ld\n", count);
}
