package models;

import static models.Core.*;

/** The operators on bits, in two's complement. Each is one step, whatever the loops that work it out in a run. */
final class Bits {
    static final long TWO_TO_32 = 1L << 32;

    private Bits() { }

    static long and(long a, long b) {
        if (exact()) {
            long both = 0, unit = 1;
            while (a != 0 && a != -1 || b != 0 && b != -1) {
                both += unit * low(a) * low(b);
                a = (a - low(a)) / 2;
                b = (b - low(b)) / 2;
                unit *= 2;
            }
            return both - unit * a * b;
        }
        long both = any();
        assume(a >= 0 && b >= 0 ? 0 <= both && both <= a && both <= b
            : a >= 0 ? 0 <= both && both <= a : b >= 0 ? 0 <= both && both <= b : a + b <= both && both < 0);
        return both;
    }

    static long or(long a, long b) {
        if (exact()) {
            return a + b - and(a, b);
        }
        return a >= 0 && b >= 0 ? between(a, a + b) : any();
    }

    static long xor(long a, long b) {
        if (exact()) {
            return a + b - 2 * and(a, b);
        }
        return a >= 0 && b >= 0 ? between(0, a + b) : any();
    }

    /** 2 to the power of the distance that a shift takes. */
    static long factor(long distance, int bits) {
        return power((distance % bits + bits) % bits);
    }

    static long power(long exponent) {
        long power = 1;
        for (long i = 0; i < exponent; i++) {
            power *= 2;
        }
        return power;
    }

    static int left(int x, long distance) {
        return exact() ? wrap((int) as(x * factor(distance, 32))) : any();
    }

    static long left(long x, long distance) {
        return exact() ? wrap(x * factor(distance, 64)) : any();
    }

    static long right(long x, long distance, int bits) {
        if (exact()) {
            long factor = factor(distance, bits);
            return (x - Arithmetic.floorMod(x, factor)) / factor;
        }
        return x >= 0 ? between(0, x) : between(x, -1);
    }

    static long unsignedRight(long x, long distance, int bits) {
        if (exact()) {
            long factor = factor(distance, bits);
            return x >= 0 || factor == 1 ? x / factor : (x + power(bits)) / factor;
        }
        return x >= 0 ? between(0, x) : any();
    }

    static int ones(long x, int bits) {
        if (!exact()) {
            return between(0, bits);
        }
        int count = 0;
        for (long left = x < 0 ? x + power(bits) : x; left > 0; left /= 2) {
            count += (int) as(left % 2);
        }
        return count;
    }

    static int leadingZeros(long x, int bits) {
        if (!exact()) {
            return between(0, bits);
        }
        int count = x < 0 ? 0 : bits;
        for (long left = x; left > 0; left /= 2) {
            count--;
        }
        return count;
    }

    static int trailingZeros(long x, int bits) {
        if (!exact()) {
            return between(0, bits);
        }
        int count = 0;
        for (long left = x; count < bits && left % 2 == 0; left /= 2) {
            count++;
        }
        return count;
    }

    static long highest(long x) {
        if (!exact()) {
            return between(0, x);
        }
        return x == 0 ? 0 : power(63 - leadingZeros(x, 64));
    }

    private static long low(long x) { return (x % 2 + 2) % 2; }
}
