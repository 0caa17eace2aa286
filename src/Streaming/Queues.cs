namespace OnlineBci.Streaming;

public static class Queues
{
    /// <summary>Adds an item, and drops the oldest if there are then too many.</summary>
    public static void EnqueueWithin<T>(this Queue<T> queue, int most, T item)
    {
        queue.Enqueue(item);
        if (queue.Count > most)
        {
            queue.Dequeue();
        }
    }
}
