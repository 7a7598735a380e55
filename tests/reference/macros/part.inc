@#define from_part = lags*10
@#for k in 1:lags
y(-@{k})
@#endfor
