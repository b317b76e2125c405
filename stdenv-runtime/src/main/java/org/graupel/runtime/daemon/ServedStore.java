package org.graupel.runtime.daemon;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.graupel.runtime.config.BuildSettings;
import org.graupel.store.BuildEvent;
import org.graupel.store.ContentAddress;
import org.graupel.store.Derivation;
import org.graupel.store.DerivedPath;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.MaintenanceStore;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.PathInfo;
import org.graupel.store.Realisation;
import org.graupel.store.RealisationStore;
import org.graupel.store.RealisedPath;
import org.graupel.store.RootStore;
import org.graupel.store.Store;
import org.graupel.store.StoreContext;
import org.graupel.store.StoreException;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.copy.PathInbox;
import org.graupel.store.internal.crypto.SignaturePolicy;
import org.graupel.store.internal.derivation.DerivationReader;
import org.graupel.store.internal.derivation.OutputChains;
import org.graupel.store.internal.derivation.OutputFields;
import org.graupel.store.internal.derivation.OutputFinder;
import org.graupel.store.internal.protocol.BuildResult;
import org.graupel.store.internal.protocol.WorkerProtocol;
import org.graupel.store.internal.settings.NixSettings;
import org.graupel.store.internal.spi.IndirectRootStore;
import org.graupel.store.internal.util.FileTrees;
import org.jspecify.annotations.Nullable;

/**
 * A store as one client may use it, in either protocol. This is where trust is enforced. What the
 * client adds or builds is kept from the collector until this is closed. Not thread-safe.
 */
public final class ServedStore implements AutoCloseable {
  final Store store;
  final boolean trusted;
  final DerivationReader derivations;
  private final BuildSettings own;
  private final Function<BuildSettings, Builder> builders;
  private final Consumer<StorePath> keep;
  private final RootStore.@Nullable TemporaryRoots roots;
  private volatile Consumer<String> warnings;
  private BuildSettings settings;
  private @Nullable Builder builder;
  private @Nullable SignaturePolicy signatures;

  /**
   * Prepares to serve one client.
   *
   * @param keep takes the paths behind the client's links, if the store cannot follow such links
   */
  public ServedStore(
      Store store,
      BuildSettings settings,
      Function<BuildSettings, Builder> builders,
      boolean trusted,
      Consumer<StorePath> keep) {
    this.store = store;
    this.own = settings;
    this.builders = builders;
    this.trusted = trusted;
    this.keep = keep;
    this.warnings = settings::warn;
    this.derivations = new DerivationReader(store);
    this.settings = with(ClientSettings.initial(settings.values, trusted));
    this.roots = store.capability(RootStore.class).map(RootStore::openTemporaryRoots).orElse(null);
  }

  private BuildSettings with(NixSettings values) {
    return BuildSettings.of(
        new StoreContext(values.values(), own.environment, message -> warnings.accept(message)),
        own.javaBuilders);
  }

  void sendWarningsTo(Consumer<String> client) {
    warnings = client;
  }

  void configure(Map<String, String> wanted) {
    BuildSettings next = with(ClientSettings.apply(own.values, wanted, trusted, warnings));
    closeBuilder();
    settings = next;
    signatures = null;
  }

  NixSettings settings() {
    return settings.values;
  }

  Builder builder() {
    if (builder == null) {
      builder = builders.apply(settings);
    }
    return builder;
  }

  <T> T require(Class<T> capability, String what) {
    return store
        .capability(capability)
        .orElseThrow(() -> new StoreException("the served store cannot " + what));
  }

  void requireTrust(String what) {
    if (!trusted) {
      throw new StoreException(
          "you are not privileged to " + what + ", since you are not in 'trusted-users'");
    }
  }

  void root(Collection<StorePath> paths) {
    if (roots != null) {
      roots.add(paths);
    }
  }

  /** The client has made the link itself. Nothing is ever written at a path that a client names. */
  void addIndirectRoot(Path link) {
    store
        .capability(IndirectRootStore.class)
        .ifPresentOrElse(
            indirect -> indirect.addIndirectRoot(link),
            () -> Stores.followLinks(store, link).ifPresent(keep));
  }

  private SignaturePolicy signatures() {
    if (signatures == null) {
      signatures = new SignaturePolicy(settings.values, store);
    }
    return signatures;
  }

  /** Reads one NAR, and queues its path unless that is valid. */
  void receive(
      PathInbox inbox, PathInfo given, InputStream nar, boolean repair, boolean checkSignatures)
      throws IOException, InterruptedException {
    if (repair) {
      requireTrust("repair paths");
    }
    PathInfo info = given.withRegistrationTime(null).withUltimate(trusted && given.ultimate());
    root(List.of(info.path()));
    // Asked once: a path looks invalid while it is repaired, and unchecked files must not replace
    // it.
    boolean valid = store.isValid(info.path());
    if (!valid && (checkSignatures || !trusted)) {
      signatures().require(info);
    }
    accept(inbox, info, inbox.unpack(info, nar), valid, repair);
  }

  /** Adds a file or a NAR under the path that follows from its contents. */
  PathInfo addContent(
      String name, String how, Set<StorePath> references, InputStream data, boolean repair)
      throws IOException, InterruptedException {
    if (repair) {
      requireTrust("repair paths");
    }
    StorePath.checkName(name);
    int last = how.lastIndexOf(':') + 1;
    if (!how.startsWith("fixed:") && !how.startsWith("text:")) {
      throw new StoreException(
          "content address method '" + how + "' must start with 'text:' or 'fixed:'");
    }
    ContentAddress.Method method =
        OutputFields.methodOf(how.substring(0, last).replaceFirst("^fixed:", ""));
    HashAlgorithm algorithm = HashAlgorithm.parse(how.substring(last));
    try (PathInbox inbox = new PathInbox(store)) {
      Path files = inbox.newFile();
      if (method == ContentAddress.Method.NAR || method == ContentAddress.Method.GIT) {
        Nar.restore(data, files);
      } else {
        Files.copy(data, files);
      }
      // A client that dies halfway through a file must not have added its first half.
      data.close();
      PathInfo plain = StoreObject.fixed(store.directory(), name, files, method, algorithm).info();
      ContentAddress address = requireNonNull(plain.contentAddress());
      StorePath path = store.directory().contentPath(name, address, references, false);
      root(List.of(path));
      accept(
          inbox,
          PathInfo.of(path, new Nar.Digest(plain.narHash(), plain.narSize()), references)
              .withContentAddress(address),
          files,
          store.isValid(path),
          repair);
      inbox.flush();
      return Stores.pathInfo(store, path);
    }
  }

  private void accept(PathInbox inbox, PathInfo info, Path files, boolean valid, boolean repair)
      throws IOException, InterruptedException {
    if (valid) {
      if (repair) {
        require(MaintenanceStore.class, "repair paths").repair(info.path(), NarSource.of(files));
      }
      FileTrees.delete(files);
      return;
    }
    root(info.references());
    if (info.path().isDerivation()) {
      derivations.verify(info.path(), files);
    }
    inbox.put(info, files);
  }

  void addRealisation(Realisation realisation) {
    if (!trusted) {
      signatures().require(realisation);
    }
    require(RealisationStore.class, "keep realisations").addRealisation(realisation);
  }

  /** Takes what it can of these paths from the substituters. */
  void substitute(Collection<StorePath> paths, ClientInput client, Consumer<BuildEvent> events)
      throws IOException, InterruptedException {
    root(paths);
    try {
      List<DerivedPath.Opaque> missing =
          paths.stream().filter(path -> !store.isValid(path)).map(DerivedPath.Opaque::new).toList();
      List<StorePath> offered = missing.isEmpty() ? List.of() : builder().plan(missing).fetches();
      if (!offered.isEmpty()) {
        client.await(
            builder().realiseAsync(offered.stream().map(DerivedPath.Opaque::new).toList(), events));
      }
    } catch (StoreException e) {
      warnings.accept(requireNonNull(e.getMessage()));
    }
  }

  List<RealisedPath> realise(
      List<DerivedPath> requests, long mode, ClientInput client, Consumer<BuildEvent> events)
      throws IOException, InterruptedException {
    if (mode == WorkerProtocol.REPAIR) {
      requireTrust("repair paths");
    }
    for (DerivedPath request : requests) {
      if (request instanceof DerivedPath.Built built) {
        root(List.of(built.derivation()));
        if (!store.isValid(built.derivation())) {
          client.await(
              builder().realiseAsync(List.of(new DerivedPath.Opaque(built.derivation())), events));
        }
        // It may have come into the store by another way than this server.
        if (!trusted) {
          derivations.verifyClosure(built.derivation());
        }
        root(derivations.read(built.derivation()).knownOutputs().values());
      } else {
        root(List.of(((DerivedPath.Opaque) request).path()));
      }
    }
    List<RealisedPath> results =
        client.await(
            mode == WorkerProtocol.CHECK
                ? builder().checkAsync(requests, events)
                : builder().realiseAsync(requests, events));
    List<StorePath> paths = results.stream().flatMap(result -> result.paths().stream()).toList();
    root(paths);
    if (mode == WorkerProtocol.REPAIR) {
      for (PathInfo info : Stores.closure(store, paths)) {
        if (!isSound(info)) {
          require(MaintenanceStore.class, "repair paths").repair(info.path(), builder());
        }
      }
    }
    return results;
  }

  private boolean isSound(PathInfo info) {
    try {
      return Nar.digest(store.nar(info.path())).hash().equals(info.narHash());
    } catch (StoreException e) {
      return false;
    }
  }

  /** Builds a derivation that the client has sent, whose inputs are valid. */
  BuildResult build(
      StorePath named, Derivation derivation, ClientInput client, Consumer<BuildEvent> events)
      throws IOException, InterruptedException {
    StorePath path = named;
    root(derivation.inputSrcs());
    if (!trusted) {
      // Without its input derivations, nothing shows that its output paths are its own.
      if (!derivation.isFixedOutput()
          && !(derivation.outputs().values().iterator().next() instanceof Derivation.Floating)) {
        requireTrust("build input-addressed derivations");
      }
      derivations.verify(named, derivation);
      // The path names the log and the deriver, so it must not be another derivation's.
      StoreObject file = StoreObject.derivation(store.directory(), derivation);
      root(List.of(file.path()));
      path = Stores.add(store, file);
    }
    root(derivation.knownOutputs().values());
    try {
      Map<String, StorePath> outputs =
          client.await(builder().buildAsync(path, derivation, events)).getFirst().outputs();
      root(outputs.values());
      return BuildResult.built(realisations(derivation, outputs));
    } catch (StoreException e) {
      return BuildResult.failed(e);
    }
  }

  /** The protocols tell the paths of outputs as realisations. */
  List<Realisation> realisations(RealisedPath result) {
    if (!(result.request() instanceof DerivedPath.Built built)) {
      return List.of();
    }
    String prefix = OutputChains.prefix(result.outputs().keySet().iterator().next());
    StorePath path = built.derivation();
    if (!prefix.isEmpty()) {
      String chain = prefix.substring(0, prefix.length() - 1);
      path =
          new OutputFinder(store, derivations).paths(path, Set.of(chain)).getOrDefault(chain, path);
    }
    Map<String, StorePath> outputs = new HashMap<>();
    result
        .outputs()
        .forEach((name, output) -> outputs.put(name.substring(prefix.length()), output));
    return realisations(derivations.read(path), outputs);
  }

  private List<Realisation> realisations(Derivation derivation, Map<String, StorePath> outputs) {
    Optional<RealisationStore> signed =
        store.capability(RealisationStore.class).filter(_ -> derivation.knownOutputs().isEmpty());
    List<Realisation> all = new ArrayList<>();
    derivations
        .ids(derivation)
        .forEach(
            (name, id) -> {
              StorePath path = outputs.get(name);
              if (path != null) {
                all.add(
                    signed
                        .flatMap(known -> known.queryRealisation(id))
                        .orElse(new Realisation(id, path, Set.of())));
              }
            });
    return all;
  }

  private void closeBuilder() {
    if (builder != null) {
      builder.close();
      builder = null;
    }
  }

  @Override
  public void close() {
    try (roots) {
      closeBuilder();
    }
  }
}
