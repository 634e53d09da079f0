using System.Runtime.CompilerServices;
using LobDriver.Transactions;

namespace LobDriver.Extensibility;

/// <summary>Passes the end of marks on to a library's delegate, and lives just as long as that.</summary>
internal sealed class MarkListener(Action onEnded) : IMarkOwner
{
    private static readonly ConditionalWeakTable<Action, MarkListener> Listeners = [];

    public static MarkListener Of(Action onEnded) => Listeners.GetValue(onEnded, static action => new MarkListener(action));

    public void OnMarksEnded() => onEnded();
}
