namespace LobDriver.Lobs;

/// <summary>Admits one caller at a time, and refuses a second rather than making it wait.</summary>
internal sealed class CallGate
{
    // Marks code that the holder of the gate is itself calling, such as a bound stream that reads another LOB.
    private static readonly AsyncLocal<Callout?> CurrentCallout = new();

    private int _taken;

    /// <summary>Whether a call came in from a callout, where only reading LOBs is safe.</summary>
    public bool InCallout
    {
        get
        {
            for (Callout? callout = CurrentCallout.Value; callout is not null; callout = callout.Outer)
            {
                if (callout.Gate == this)
                    return true;
            }

            return false;
        }
    }

    public bool IsBusy => _taken != 0;

    public Pass Enter() => TryTake() ? new Pass(this) : throw Busy();

    public bool TryEnter(out Pass pass)
    {
        bool entered = TryTake();
        pass = entered ? new Pass(this) : default;
        return entered;
    }

    /// <summary>Enters to read a LOB, which a callout may do.</summary>
    public Pass EnterToRead()
    {
        if (TryTake())
            return new Pass(this);
        return InCallout ? default : throw Busy();
    }

    public void ThrowIfBusy()
    {
        if (IsBusy)
            throw Busy();
    }

    /// <summary>Lets the caller's own code read LOBs until the result is disposed.</summary>
    public IDisposable BeginCallout()
    {
        var callout = new Callout(this, CurrentCallout.Value);
        CurrentCallout.Value = callout;
        return callout;
    }

    public static InvalidOperationException Busy() =>
        new("The connection is busy with another call. A connection and its objects serve one caller at a time: await each call, or use another connection.");

    private bool TryTake() => Interlocked.Exchange(ref _taken, 1) == 0;

    public readonly struct Pass(CallGate? gate) : IDisposable
    {
        public void Dispose()
        {
            if (gate is not null)
                Volatile.Write(ref gate._taken, 0);
        }
    }

    private sealed class Callout(CallGate gate, Callout? outer) : IDisposable
    {
        public CallGate? Gate { get; private set; } = gate;

        public Callout? Outer => outer;

        public void Dispose()
        {
            Gate = null;
            CurrentCallout.Value = outer;
        }
    }
}
