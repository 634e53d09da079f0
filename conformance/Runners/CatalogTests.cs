namespace LobDriver.Conformance.Runners;

public sealed class CatalogTests
{
    [Theory]
    [InlineData(typeof(SqliteFixture))]
    [InlineData(typeof(PostgreSqlFixture))]
    public void EveryClassOfTheSuiteRuns(Type fixture)
    {
        Assert.NotEmpty(Catalog.TestClasses);
        Assert.Empty(Catalog.NotInherited(fixture.Assembly, fixture));
    }

    [Fact]
    public void BehaviourIdsAreUnique()
    {
        var ids = Catalog.TestClasses.SelectMany(Catalog.BehavioursOf).Select(behaviour => behaviour.Id);
        Assert.Distinct(ids);
    }
}
