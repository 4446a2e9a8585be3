/* Prints the kernels that OpenBLAS runs and their GFlop/s in dgemm, if their product is right. */
#include <stdio.h>

#include <cblas.h>

#include "problem.h"

int main(void)
{
    enum { N = 1000 };
    double *a = allocate(N * N, sizeof(double)), *c = allocate(N * N, sizeof(double)), best = 0;
    for (int k = 0; k < N * N; k++)
        a[k] = k % 7 - 3;
    for (int repeat = 0; repeat < 5; repeat++) {
        double started = now();
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, N, N, N, 1, a, N, a, N, 0, c, N);
        double rate = 2e-9 * N * N * N / (now() - started);
        best = rate > best ? rate : best;
    }
    for (int place = 0; place < N * N; place += 101) { /* small integers, so the sums are exact */
        double sum = 0;
        for (int k = 0; k < N; k++)
            sum += a[place / N * N + k] * a[place % N * N + k];
        if (sum != c[place])
            fail("dgemm is wrong");
    }
    printf("%s %.0f\n", openblas_get_corename(), best);
    return 0;
}
