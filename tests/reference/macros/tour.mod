@#define regions = ["north", "south", "east"]
@#define weights = [0.5, 0.25, 1/4]
@#define pair = ("oil", 2)
@#define twice(x) = 2*x
@#define joined(a, b) = a + "_" + b
@#ifndef lags
  @#define lags = 3
@#endif
@#include "part.inc"
@#for i in 1:length(regions)
w_@{regions[i]} = @{weights[i]};
@#endfor
@#for (a, b) in regions*regions when a != b
@{joined(a, b)}
@#endfor
@#if lags > 3
many
@#elseif lags == 3 && !("west" in regions)
three
@#else
few
@#endif
@#ifdef nothing
defined
@#endif
@{1 + 2*3 - 4/8} @{2^3} @{-2^2} @{twice(lags) + 1} @{1e-7} @{123456789012} @{1/3}
@{1:4} @{6:-2:1} @{[1, 2] + [3]} @{[1, 2, 3] - [2]} @{[1, 2] | [2, 3]} @{[1, 2] & [2, 3]}
@{[1, 2]^2} @{regions[2:3]} @{pair} @{isempty([])} @{sum(weights)}
@{[twice(k) for k in 1:4 when mod(k, 2) == 0]} @{[k in 1:5 when k > 3]}
@{min(1, 2)} @{max(1, 2)} @{floor(2.5)} @{ceil(2.5)} @{round(2.5)} @{trunc(-2.5)} @{sign(-3)}
@{exp(1)} @{log(2)} @{sqrt(2)} @{normcdf(1)} @{gamma(5)}
@{(string)3 + "x"} @{(real)"2.5"} @{(bool)0} @{(array)1} @{(tuple)[1, 2]}
@{"a" < "b"} @{true || false} @{1 <= 1} @{defined(lags)} @{isstring("a")} @{isarray(1)}
@#define long = 1 + \\
  2
@{long} @{from_part}
