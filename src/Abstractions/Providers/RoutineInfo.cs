using System.Data;

namespace LobDriver.Providers;

/// <summary>What the catalog says of a routine that is about to be called.</summary>
/// <param name="IsProcedure">Whether it runs by CALL, with a place for each OUT argument, rather than by SELECT.</param>
/// <param name="Directions">The direction of each argument of the call, or null if overloads leave that open.</param>
public sealed record RoutineInfo(bool IsProcedure, IReadOnlyList<ParameterDirection>? Directions);
