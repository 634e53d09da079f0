using LobDriver.Providers;

namespace LobDriver.Planning;

/// <summary>All that a plan depends on, beside the descriptions of its tables.</summary>
/// <param name="Statement">The query.</param>
/// <param name="NeedsBaseRow">Whether its rows are to be read again or changed.</param>
/// <param name="Mode">What is fetched lazily.</param>
/// <param name="PrefetchSize">How many bytes of a lazy value come with its row.</param>
internal readonly record struct PlanRequest(SqlStatement Statement, bool NeedsBaseRow, LobFetchMode Mode, int PrefetchSize);
