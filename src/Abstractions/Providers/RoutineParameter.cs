using System.Data;

namespace LobDriver.Providers;

/// <summary>A parameter of a function or procedure.</summary>
/// <param name="Name">Its name as the catalog spells it; empty if it has none.</param>
/// <param name="Direction">The way in which its value travels.</param>
/// <param name="TypeName">The type of one argument; empty if that may be of many types.</param>
/// <param name="HasDefault">Whether a call may leave it out.</param>
/// <param name="IsVariadic">Whether it takes any number of arguments.</param>
public sealed record RoutineParameter(string Name, ParameterDirection Direction, string TypeName, bool HasDefault, bool IsVariadic);
