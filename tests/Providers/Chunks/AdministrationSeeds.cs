using System.Globalization;

namespace LobDriver.ProviderTests;

/// <summary>Three seeds, or as many as LOBDRIVER_ADMINISTRATION_SEEDS says.</summary>
public sealed class AdministrationSeeds : TheoryData<int>
{
    public AdministrationSeeds() =>
        AddRange(Enumerable.Range(1, int.Parse(Environment.GetEnvironmentVariable("LOBDRIVER_ADMINISTRATION_SEEDS") ?? "3", CultureInfo.InvariantCulture)));
}
