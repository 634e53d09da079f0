namespace LobDriver.Ogre;

/// <summary>Writes a file that takes the place of an earlier one only once it is whole.</summary>
internal static class WholeFile
{
    /// <param name="path">The file itself. A link would be replaced, and leave the file that it leads to as it was.</param>
    /// <param name="write">Writes the content.</param>
    /// <param name="io">The mode of the call.</param>
    public static async ValueTask WriteAsync(string path, Func<FileStream, ValueTask> write, IoMode io)
    {
        string partial = Path.Join(Path.GetDirectoryName(path), $"{Guid.NewGuid():N}.partial");
        try
        {
            var file = new FileStream(partial, FileMode.CreateNew, FileAccess.Write);
            try
            {
                await write(file).ConfigureAwait(false);
            }
            finally
            {
                await io.DisposeAsync(file).ConfigureAwait(false);
            }

            File.Move(partial, path, overwrite: true);
        }
        finally
        {
            if (File.Exists(partial))
                File.Delete(partial);
        }
    }
}
