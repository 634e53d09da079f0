using System.Reflection;

namespace LobDriver.Conformance;

/// <summary>Works out the storages, modes and cases that one behaviour runs with.</summary>
internal static class Combinations
{
    public static IReadOnlyCollection<ITheoryDataRow> Of(MethodInfo method, BehaviourAttribute behaviour)
    {
        using var fixture = (ProviderFixture)Activator.CreateInstance(FixtureType(method.DeclaringType!))!;
        bool[] modes = behaviour.AsyncOnly ? [true] : [false, true];
        return
        [
            .. from target in Place.Of(fixture, behaviour.On)
               where Holds(behaviour.Given, fixture, target.Storage)
               from isAsync in modes
               from arguments in Arguments(method, premise => Holds(premise, fixture, target.Storage))
               where arguments.OfType<TableShape>().All(shape => shape.Premises().All(p => Holds(p, fixture, target.Storage)))
               where Share.Includes($"{behaviour.Id} {target.Label} {isAsync} {string.Join(' ', arguments)}")
               select new TheoryDataRow([new Scenario(target.Label, isAsync), .. arguments])
                   .WithTrait("Provider", fixture.Name)
                   .WithTrait("Storage", target.Label)
                   .WithTrait("Mode", isAsync ? "async" : "sync"),
        ];
    }

    private static Type FixtureType(Type type) =>
        type.IsGenericType && type.GetGenericTypeDefinition() == typeof(ConformanceTests<>)
            ? type.GenericTypeArguments[0]
            : FixtureType(type.BaseType!);

    private static bool Holds(Premise premise, ProviderFixture fixture, Storage storage) => premise switch
    {
        Premise.KeylessTables => storage.AllowsKeylessTables,
        Premise.Partitions => fixture.Dialect.Partition is not null,
        Premise.Upserts => fixture.Dialect.OnConflict is not null,
        Premise.QuestionMarkOperator => fixture.Dialect.QuestionMarkCondition is not null,
        Premise.TransactionalDdl => fixture.Dialect.HasTransactionalDdl,
        Premise.ComparableLobs => fixture.Dialect.ComparesLobs,
        Premise.ReachableLimit => storage.Limit is not null,
        Premise.InlineValues => storage.CountSeparateValues is null,
        Premise.SeparateValues => storage.CountSeparateValues is not null,
        Premise.NativeValues => storage is { CountSeparateValues: not null, Chunks: null },
        Premise.Chunks => storage.Chunks is not null,
        Premise.NoChunks => storage.Chunks is null,
        Premise.Convertible => storage.Chunks is null && fixture.Storages.Any(other => other.Chunks is not null),
        _ => true,
    };

    private static IEnumerable<object[]> Arguments(MethodInfo method, Func<Premise, bool> holds) =>
        method.GetParameters().Skip(1).Aggregate<ParameterInfo, IEnumerable<object[]>>(
            [[]],
            (rows, parameter) => from row in rows from value in Values(parameter, holds) select row.Append(value).ToArray());

    private static IEnumerable<object> Values(ParameterInfo parameter, Func<Premise, bool> holds) =>
        parameter.GetCustomAttribute<CasesAttribute>()?.Names(holds) ?? Enum.GetValues(parameter.ParameterType).Cast<object>();
}
