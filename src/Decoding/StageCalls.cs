using OnlineBci.Streaming;

namespace OnlineBci.Decoding;

internal static class StageCalls
{
    /// <summary>
    /// Runs a job on a stage's thread and waits for its result. Wrong input fails the job alone; anything else, the stage too.
    /// </summary>
    public static T Call<T>(this Stage<Action> stage, Func<T> job)
    {
        var result = new TaskCompletionSource<T>();
        var isPosted = stage.Post(() =>
        {
            try
            {
                result.SetResult(job());
            }
            catch (Exception error)
            {
                result.SetException(error);
                if (error is not InputException)
                {
                    throw;
                }
            }
        });
        return isPosted && Task.WaitAny(result.Task, stage.Ended) >= 0 && result.Task.IsCompleted
            ? result.Task.GetAwaiter().GetResult()
            : throw new InputException("The decoder is too busy, or is stopping. Try again.");
    }
}
