package org.graupel.store.overlay.internal;

import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.graupel.store.DerivedPath;
import org.graupel.store.Hash;
import org.graupel.store.MaintenanceStore;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.PathInfo;
import org.graupel.store.QueryStore;
import org.graupel.store.Realiser;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;

/** Maintains the upper store, and only looks at the lower one. */
record OverlayMaintenance(StoreLayers layers, MaintenanceStore upper) implements MaintenanceStore {
  /** In the lower store, only the paths that upper paths refer to are checked. */
  @Override
  public List<Finding> verify(boolean checkContents) {
    List<Finding> findings = new ArrayList<>(upper.verify(checkContents));
    Set<StorePath> own =
        layers.upper().capability(QueryStore.class).map(QueryStore::validPaths).orElse(Set.of());
    Set<StorePath> seen = new HashSet<>(own);
    ArrayDeque<PathInfo> open = new ArrayDeque<>();
    own.forEach(path -> layers.upperInfo(path).ifPresent(open::add));
    while (!open.isEmpty()) {
      PathInfo referrer = open.remove();
      for (StorePath path : referrer.references()) {
        if (!seen.add(path)) {
          continue;
        }
        Optional<PathInfo> info = layers.lower().queryPathInfo(path);
        info.ifPresent(open::add);
        if (info.isEmpty()
            || !Files.exists(layers.lower().realPath(path), LinkOption.NOFOLLOW_LINKS)) {
          String fault =
              "is gone from the lower store, but '%s' refers to it"
                  .formatted(layers.print(referrer.path()));
          findings.add(finding(path, Finding.Kind.MISSING, fault));
        } else if (checkContents) {
          checkContents(info.get()).ifPresent(findings::add);
        }
      }
    }
    return findings;
  }

  private Optional<Finding> checkContents(PathInfo info) {
    String fault;
    try {
      Hash actual = Nar.digest(layers.lower().nar(info.path())).hash();
      if (actual.equals(info.narHash())) {
        return Optional.empty();
      }
      fault =
          "was modified in the lower store! expected hash '%s', got '%s'"
              .formatted(info.narHash(), actual);
    } catch (StoreException e) {
      fault = "cannot be read from the lower store: " + e.getMessage();
    }
    return Optional.of(finding(info.path(), Finding.Kind.MODIFIED, fault));
  }

  private Finding finding(StorePath path, Finding.Kind kind, String fault) {
    return new Finding(path, kind, "path '" + layers.print(path) + "' " + fault);
  }

  @Override
  public void repair(StorePath path, NarSource nar) {
    layers.checkNotBelow("repair", path);
    upper.repair(path, nar);
  }

  @Override
  public void repair(StorePath path, Realiser realiser) throws InterruptedException {
    layers.checkNotBelow("repair", path);
    if (layers.lower().isValid(path)) {
      // Copy from the lower store: a realiser would see the path as valid and do nothing.
      upper.repair(path, layers.lower().nar(path));
    } else {
      upper.repair(path, requests -> realiser.realise(withLowerDeriver(path, requests)));
    }
  }

  /**
   * The upper store requests the plain path if it lacks the deriver. If the lower store has the
   * deriver, this requests that derivation's output instead.
   */
  private List<? extends DerivedPath> withLowerDeriver(
      StorePath path, List<? extends DerivedPath> requests) {
    Optional<StorePath> deriver =
        layers
            .lower()
            .capability(QueryStore.class)
            .flatMap(lower -> lower.validDerivers(path).stream().findFirst());
    return deriver.isPresent() && requests.stream().allMatch(DerivedPath.Opaque.class::isInstance)
        ? List.of(new DerivedPath.Built(deriver.get(), Set.of()))
        : requests;
  }

  @Override
  public Savings optimise() {
    return upper.optimise();
  }

  @Override
  public void register(List<PathInfo> infos) {
    List<PathInfo> wanted =
        infos.stream()
            .filter(info -> !layers.isOnlyBelow(info.path()))
            .map(this::withOldReferences)
            .toList();
    Set<StorePath> arriving = wanted.stream().map(PathInfo::path).collect(Collectors.toSet());
    layers.keepingReferences(
        wanted,
        () ->
            upper.register(wanted.stream().map(info -> layers.forUpper(info, arriving)).toList()));
  }

  /**
   * Adds the path's old references. On an update the upper store keeps those that it records
   * itself, but would drop the note with the lower ones.
   */
  private PathInfo withOldReferences(PathInfo info) {
    Set<StorePath> references = new HashSet<>(info.references());
    layers.upperInfo(info.path()).ifPresent(old -> references.addAll(old.references()));
    return LowerReferences.with(info, references, info.contentAddress(), info.signatures());
  }

  @Override
  public void addSignatures(StorePath path, Set<String> signatures) {
    layers.checkNotBelow("sign", path);
    for (String signature : signatures) {
      if (LowerReferences.isNote(signature)) {
        throw new StoreException("the key name of signature '" + signature + "' is reserved");
      }
    }
    upper.addSignatures(path, signatures);
  }
}
