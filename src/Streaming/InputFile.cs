namespace OnlineBci.Streaming;

/// <summary>Opens a file that the user named, with a plain message for each way that can fail.</summary>
public static class InputFile
{
    public static FileStream Open(string path, string role)
    {
        if (Directory.Exists(path))
        {
            throw new InputException($"The {role} '{path}' is a folder. Name a file.");
        }

        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InputException($"The {role} '{path}' does not exist. Check the path.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"The {role} '{path}' cannot be read: {error.Message}", error);
        }
    }
}
