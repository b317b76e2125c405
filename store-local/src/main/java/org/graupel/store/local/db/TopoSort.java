package org.graupel.store.local.db;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;

/** Sorts store paths topologically, so that each can be registered after its references. */
public final class TopoSort {
  private record Visit(StorePath path, Iterator<StorePath> references) {}

  private TopoSort() {}

  /**
   * The paths and all that they reach, each after its references. Only self-references may loop.
   */
  public static List<StorePath> of(
      StoreDirectory directory,
      Collection<StorePath> paths,
      Function<StorePath, Collection<StorePath>> references) {
    List<StorePath> order = new ArrayList<>();
    Set<StorePath> seen = new HashSet<>();
    Set<StorePath> done = new HashSet<>();
    ArrayDeque<Visit> open = new ArrayDeque<>();
    for (StorePath start : paths) {
      if (seen.add(start)) {
        open.push(new Visit(start, references.apply(start).iterator()));
      }
      for (Visit visit = open.peek(); visit != null; visit = open.peek()) {
        if (!visit.references.hasNext()) {
          done.add(open.pop().path);
          order.add(visit.path);
          continue;
        }
        StorePath next = visit.references.next();
        if (seen.add(next)) {
          open.push(new Visit(next, references.apply(next).iterator()));
        } else if (!done.contains(next) && !next.equals(visit.path)) {
          throw new StoreException(
              "cycle detected in the references of '%s' from '%s'"
                  .formatted(directory.print(next), directory.print(visit.path)));
        }
      }
    }
    return order;
  }
}
