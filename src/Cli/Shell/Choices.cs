namespace LobDriver.Cli;

internal static class Choices
{
    /// <summary>Gives an option that takes the name of one of an enum's members.</summary>
    public static Option<T?> Of<T>(string name, string description)
        where T : struct, Enum
    {
        string[] choices = [.. Enum.GetNames<T>().Select(choice => choice.ToLowerInvariant())];
        return new(name)
        {
            Description = description,
            HelpName = string.Join('|', choices),
            CustomParser = given =>
            {
                if (choices.Contains(given.Tokens[0].Value, StringComparer.OrdinalIgnoreCase))
                    return Enum.Parse<T>(given.Tokens[0].Value, ignoreCase: true);
                given.AddError($"{name} must be one of {string.Join(", ", choices)}.");
                return null;
            },
        };
    }
}
