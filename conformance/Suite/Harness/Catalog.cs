using System.Reflection;

namespace LobDriver.Conformance;

/// <summary>The suite's table of contents, for reports and for checking that a runner is complete.</summary>
internal static class Catalog
{
    /// <summary>The generic test classes that a runner derives from.</summary>
    public static IReadOnlyList<Type> TestClasses { get; } =
        [.. typeof(Catalog).Assembly.GetExportedTypes().Where(type => BehavioursOf(type).Any())];

    public static IEnumerable<BehaviourAttribute> BehavioursOf(Type testClass) =>
        testClass.GetMethods().SelectMany(method => method.GetCustomAttributes<BehaviourAttribute>());

    /// <summary>The test classes that the runner assembly does not derive from for this fixture.</summary>
    public static IEnumerable<Type> NotInherited(Assembly runner, Type fixture) =>
        TestClasses.Where(testClass => !runner.GetExportedTypes().Any(type => type.BaseType == testClass.MakeGenericType(fixture)));
}
