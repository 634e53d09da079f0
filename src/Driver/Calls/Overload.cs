using System.Data;
using LobDriver.Providers;

namespace LobDriver.Calls;

/// <summary>A routine that can take a call.</summary>
/// <param name="Routine">The routine.</param>
/// <param name="Positions">For each argument of the call, its place among the routine's parameters.</param>
internal sealed record Overload(RoutineInfo Routine, int[] Positions)
{
    public RoutineParameter this[int argument] => Routine.Parameters[Positions[argument]];

    /// <summary>Gives the routines that can take the call, and of those the ones whose types fit the bound values best.</summary>
    public static Overload[] Find(IEnumerable<RoutineInfo> routines, RoutineCall call, CallParameters given, LobProvider provider)
    {
        IEnumerable<Overload> able = routines.Where(routine => !(routine.IsProcedure && call.HasReturnValue))
            .Select(routine => Match(routine, call, given, usesEveryValue: true) ?? Match(routine, call, given, usesEveryValue: false))
            .OfType<Overload>();
        return [.. able.GroupBy(Fit).MaxBy(group => group.Key)?.AsEnumerable() ?? []];

        int Fit(Overload overload) => call.Arguments.Index().Count(argument =>
            overload[argument.Index].Direction != ParameterDirection.Output && provider.DescribeType(overload[argument.Index].TypeName).ClrType == given.TypeOf(argument.Item));
    }

    /// <summary>The 1-based column that holds an argument's output, or 0 if it has none.</summary>
    public int ColumnOf(int argument) => this[argument].Direction == ParameterDirection.Input
        ? 0
        : Routine.Parameters.Take(Positions[argument] + 1).Count(parameter => parameter.Direction != ParameterDirection.Input);

    /// <summary>Whether both are called by the same SQL and give their outputs in the same places, so that the database can be left to choose.</summary>
    public bool IsCalledLike(Overload other) => Routine.IsProcedure == other.Routine.IsProcedure
        && Enumerable.Range(0, Positions.Length).All(i => this[i].Direction == other[i].Direction && ColumnOf(i) == other.ColumnOf(i));

    private static bool PassesOutputs(RoutineInfo routine) => routine.IsProcedure || routine.BindsOutputs;

    private static Overload? Match(RoutineInfo routine, RoutineCall call, CallParameters given, bool usesEveryValue)
    {
        IReadOnlyList<RoutineParameter> parameters = routine.Parameters;
        List<int> positions = [];
        int next = 0;
        foreach (CallArgument argument in call.Arguments)
        {
            int at = argument.Name is null ? next : parameters.TakeWhile(parameter => parameter.Name != argument.Name).Count();
            while (at < parameters.Count && !Suits(argument, parameters[at]))
            {
                if (argument.Name is not null || PassesOutputs(routine) || !IsSettled(at))
                    return null;
                at++;
            }

            if (at == parameters.Count)
                return null;
            positions.Add(at);
            next = parameters[at].IsVariadic ? at : at + 1;
        }

        return Enumerable.Range(0, parameters.Count).All(IsSettled) ? new Overload(routine, [.. positions]) : null;

        // A function's OUT parameters take no argument in SQL, so a value is meant for a later input, unless it was bound to an output needlessly.
        bool Suits(CallArgument argument, RoutineParameter parameter) =>
            (!given.IsRegistered(argument) || (argument.IsPlaceholder && parameter.Direction != ParameterDirection.Input))
            && !(IsResult(parameter) && given.HasValue(argument) && (usesEveryValue || !given.IsRegistered(argument)));

        bool IsSettled(int position) => positions.Contains(position) || parameters[position].HasDefault || IsResult(parameters[position]);

        bool IsResult(RoutineParameter parameter) => !PassesOutputs(routine) && parameter.Direction == ParameterDirection.Output;
    }
}
