#include <stdio.h>
static int marks[5001], grades[21];
int n = 5000;
int main(void) {
    long rounds, sum = 0;
    if (scanf("%ld", &rounds) != 1) return 1;
    for (int i = 1; i <= n; i++) marks[i] = i * 37 % 101;
    for (long t = 1; t <= rounds; t++) {
        for (int j = 0; j <= 20; j++) grades[j] = 0;
        for (int i = 1; i <= n; i++) grades[marks[i] / 5]++;
        int j = 0;
        for (int seen = grades[0]; seen * 2 < n; seen += grades[j]) j++;
        sum += j;
    }
    printf("%ld\n", sum);
}
