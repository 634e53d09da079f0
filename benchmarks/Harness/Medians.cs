namespace LobDriver.Benchmarks;

internal sealed record Cost(double Seconds, long AllocatedBytes);

internal sealed record Medians(Cost LobDriver, Cost Tuned, Cost? Plain, Cost? Yardstick);
