package org.graupel.store.local.db;

import com.google.common.collect.ImmutableSortedSet;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.graupel.store.PathInfo;
import org.graupel.store.Realisation;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StorePath;

/** Valid paths in a map. */
public final class MemoryDatabase implements PathDatabase {
  private final StoreDirectory directory;
  private final Map<StorePath, Entry> valid = new HashMap<>();
  private final NavigableMap<String, StorePath> byName = new TreeMap<>();
  private final Map<StorePath, Set<StorePath>> referrers = new HashMap<>();
  private final Map<StorePath, Set<StorePath>> derivers = new HashMap<>();

  private final Map<Realisation.Id, Realisation> realisations = new HashMap<>();

  public MemoryDatabase(StoreDirectory directory) {
    this.directory = directory;
  }

  @Override
  public synchronized Optional<PathInfo> query(StorePath path) {
    return Optional.ofNullable(valid.get(path)).map(Entry::info);
  }

  @Override
  public synchronized boolean isValid(StorePath path) {
    return valid.containsKey(path);
  }

  @Override
  public synchronized Set<StorePath> validPaths() {
    return ImmutableSortedSet.copyOf(byName.values());
  }

  @Override
  public synchronized Set<StorePath> referrers(StorePath path) {
    return ImmutableSortedSet.copyOf(referrers.getOrDefault(path, Set.of()));
  }

  @Override
  public synchronized Set<StorePath> validDerivers(StorePath path) {
    return ImmutableSortedSet.copyOf(derivers.getOrDefault(path, Set.of()));
  }

  @Override
  public synchronized Optional<StorePath> pathFromHashPart(String hashPart) {
    return Optional.ofNullable(byName.ceilingEntry(hashPart))
        .map(Map.Entry::getValue)
        .filter(path -> path.hashPart().equals(hashPart));
  }

  @Override
  public synchronized void register(List<Entry> entries, IfValid ifValid) {
    Set<StorePath> added = new HashSet<>();
    for (Entry entry : entries) {
      added.add(entry.info().path());
      for (StorePath reference : entry.info().references()) {
        if (!added.contains(reference) && !valid.containsKey(reference)) {
          throw PathDatabase.missingReference(directory, entry.info().path(), reference);
        }
      }
    }
    for (Entry entry : entries) {
      Entry old = valid.get(entry.info().path());
      if (old == null) {
        put(entry);
      } else if (ifValid == IfValid.UPDATE) {
        PathInfo info = updated(old.info(), entry.info(), entry.info().signatures());
        put(new Entry(info, entry.outputs()));
      }
    }
  }

  @Override
  public synchronized boolean addSignatures(StorePath path, Set<String> signatures) {
    Entry old = valid.get(path);
    if (old != null) {
      Set<String> all = union(old.info().signatures(), signatures);
      put(new Entry(updated(old.info(), old.info(), all), old.outputs()));
    }
    return old != null;
  }

  private static PathInfo updated(PathInfo old, PathInfo now, Set<String> signatures) {
    return new PathInfo(
        old.path(),
        now.narHash(),
        now.narSize(),
        union(old.references(), now.references()),
        old.deriver(),
        now.contentAddress(),
        old.registrationTime(),
        now.ultimate(),
        signatures);
  }

  private static <T> Set<T> union(Set<T> some, Set<T> others) {
    Set<T> all = new HashSet<>(some);
    all.addAll(others);
    return all;
  }

  private void put(Entry entry) {
    StorePath path = entry.info().path();
    valid.put(path, entry);
    byName.put(path.toString(), path);
    for (StorePath reference : entry.info().references()) {
      referrers.computeIfAbsent(reference, _ -> new HashSet<>()).add(path);
    }
    for (StorePath output : entry.outputs().values()) {
      derivers.computeIfAbsent(output, _ -> new HashSet<>()).add(path);
    }
  }

  @Override
  public synchronized Optional<Realisation> queryRealisation(Realisation.Id id) {
    return Optional.ofNullable(realisations.get(id));
  }

  @Override
  public synchronized void addRealisation(Realisation given) {
    realisations.put(
        given.id(),
        PathDatabase.merged(directory, queryRealisation(given.id()), given, isValid(given.path())));
  }

  @Override
  public synchronized PathGraph graph() {
    PathGraph graph = new PathGraph();
    valid.forEach((path, entry) -> graph.add(path, entry.info().narSize()));
    for (PathGraph.Node node : graph.nodes()) {
      Entry entry = Objects.requireNonNull(valid.get(node.path));
      for (StorePath reference : entry.info().references()) {
        node.references.add(Objects.requireNonNull(graph.get(reference)));
      }
      for (StorePath output : entry.outputs().values()) {
        Optional.ofNullable(graph.get(output)).ifPresent(node.outputs::add);
      }
      StorePath deriver = entry.info().deriver();
      node.deriver = deriver == null ? null : graph.get(deriver);
    }
    return graph;
  }

  @Override
  public synchronized List<StorePath> invalidate(List<StorePath> paths) {
    List<StorePath> gone = new ArrayList<>();
    for (StorePath path : paths) {
      Entry entry = valid.get(path);
      if (entry != null && referrers.getOrDefault(path, Set.of()).stream().allMatch(path::equals)) {
        valid.remove(path);
        byName.remove(path.toString());
        entry.info().references().forEach(reference -> unlink(referrers, reference, path));
        entry.outputs().values().forEach(output -> unlink(derivers, output, path));
        gone.add(path);
      }
    }
    realisations.values().removeIf(realisation -> !isValid(realisation.path()));
    return gone;
  }

  private static void unlink(Map<StorePath, Set<StorePath>> edges, StorePath from, StorePath to) {
    Set<StorePath> targets = edges.get(from);
    if (targets != null && targets.remove(to) && targets.isEmpty()) {
      edges.remove(from);
    }
  }

  @Override
  public synchronized void close() {
    List.of(valid, byName, referrers, derivers, realisations).forEach(Map::clear);
  }
}
