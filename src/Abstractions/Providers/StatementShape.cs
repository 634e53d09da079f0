namespace LobDriver.Providers;

/// <summary>What a statement takes and gives, as far as that is known before it runs.</summary>
/// <param name="ParameterTypes">Each parameter's type name; empty where it is unknown.</param>
/// <param name="Columns">The columns of its result.</param>
public sealed record StatementShape(IReadOnlyList<string> ParameterTypes, IReadOnlyList<ResultColumn> Columns);
