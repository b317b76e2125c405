package org.graupel.store;

import com.google.common.collect.ImmutableSortedSet;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a store knows about a valid path. Immutable.
 *
 * @param narHash the SHA-256 of its NAR
 * @param references the paths that it refers to, which may include itself
 * @param deriver the derivation that built it, if known
 * @param registrationTime when it became valid; null asks the store to fill it in
 * @param ultimate whether it was built here, and so is trusted without a signature
 */
public record PathInfo(
    StorePath path,
    Hash narHash,
    long narSize,
    Set<StorePath> references,
    @Nullable StorePath deriver,
    @Nullable ContentAddress contentAddress,
    @Nullable Instant registrationTime,
    boolean ultimate,
    Set<String> signatures) {

  public PathInfo {
    references = ImmutableSortedSet.copyOf(references);
    signatures = ImmutableSortedSet.copyOf(signatures);
  }

  /** An info with only the required fields. */
  public static PathInfo of(StorePath path, Nar.Digest nar, Set<StorePath> references) {
    return new PathInfo(
        path, nar.hash(), nar.size(), references, null, null, null, false, Set.of());
  }

  /** A copy with another deriver. */
  public PathInfo withDeriver(@Nullable StorePath drv) {
    return new PathInfo(
        path,
        narHash,
        narSize,
        references,
        drv,
        contentAddress,
        registrationTime,
        ultimate,
        signatures);
  }

  /** A copy with another content address. */
  public PathInfo withContentAddress(@Nullable ContentAddress address) {
    return new PathInfo(
        path,
        narHash,
        narSize,
        references,
        deriver,
        address,
        registrationTime,
        ultimate,
        signatures);
  }

  /** A copy with another registration time. */
  public PathInfo withRegistrationTime(@Nullable Instant time) {
    return new PathInfo(
        path, narHash, narSize, references, deriver, contentAddress, time, ultimate, signatures);
  }

  /** A copy with another value of {@code ultimate}. */
  public PathInfo withUltimate(boolean builtHere) {
    return new PathInfo(
        path,
        narHash,
        narSize,
        references,
        deriver,
        contentAddress,
        registrationTime,
        builtHere,
        signatures);
  }

  /** A copy with these signatures in place of the old ones. */
  public PathInfo withSignatures(Set<String> all) {
    return new PathInfo(
        path,
        narHash,
        narSize,
        references,
        deriver,
        contentAddress,
        registrationTime,
        ultimate,
        all);
  }

  /** Sorts infos as Nix does: each after its references, and otherwise by path. */
  public static List<PathInfo> sorted(Collection<PathInfo> infos) {
    record Visit(@Nullable PathInfo info, Iterator<StorePath> references) {}
    Map<StorePath, PathInfo> left = new HashMap<>();
    infos.forEach(info -> left.put(info.path(), info));
    List<PathInfo> sorted = new ArrayList<>();
    Deque<Visit> open = new ArrayDeque<>();
    open.push(new Visit(null, left.keySet().stream().sorted().toList().iterator()));
    while (!open.isEmpty()) {
      if (open.element().references.hasNext()) {
        PathInfo next = left.remove(open.element().references.next());
        if (next != null) {
          open.push(new Visit(next, next.references().iterator()));
        }
      } else {
        Optional.ofNullable(open.pop().info).ifPresent(sorted::add);
      }
    }
    return sorted;
  }
}
