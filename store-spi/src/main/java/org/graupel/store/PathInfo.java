package org.graupel.store;

import java.time.Instant;
import java.util.Set;
import org.graupel.store.internal.Sorted;
import org.jspecify.annotations.Nullable;

/**
 * What a store knows about a valid path.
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
    references = Sorted.set(references);
    signatures = Sorted.set(signatures);
  }

  /** The least that a store needs to know. */
  public static PathInfo of(StorePath path, Nar.Digest nar, Set<StorePath> references) {
    return new PathInfo(
        path, nar.hash(), nar.size(), references, null, null, null, false, Set.of());
  }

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

  public PathInfo withRegistrationTime(@Nullable Instant time) {
    return new PathInfo(
        path, narHash, narSize, references, deriver, contentAddress, time, ultimate, signatures);
  }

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
}
