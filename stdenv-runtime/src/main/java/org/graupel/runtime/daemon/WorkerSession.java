package org.graupel.runtime.daemon;

import static org.graupel.runtime.daemon.StoreQueries.flag;
import static org.graupel.runtime.daemon.StoreQueries.paths;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.ProtocolException;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;
import org.graupel.runtime.daemon.ClientOutput.Reply;
import org.graupel.store.Bytes;
import org.graupel.store.Derivation;
import org.graupel.store.DerivedPath;
import org.graupel.store.LogStore;
import org.graupel.store.MaintenanceStore;
import org.graupel.store.PathInfo;
import org.graupel.store.Realisation;
import org.graupel.store.RootStore;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.copy.PathInbox;
import org.graupel.store.internal.derivation.RealisationJson;
import org.graupel.store.internal.protocol.BuildResult;
import org.graupel.store.internal.protocol.ProtocolReader;
import org.graupel.store.internal.protocol.WorkerOp;
import org.graupel.store.internal.protocol.WorkerProtocol;
import org.graupel.store.internal.spi.SelfBuildingStore;
import org.graupel.store.internal.util.IoErrors;
import org.graupel.store.internal.util.PathCodec;

/** Answers one client in the daemon protocol. */
public final class WorkerSession {
  /** The memory that one request may take. NARs and files are streamed, and do not count. */
  static final long MAX_REQUEST = 64 << 20;

  private static final Reply NOTHING = _ -> {};
  private static final Reply DONE = out -> out.number(1);

  /** A request whose arguments have been read. If it fails, the connection can go on. */
  @FunctionalInterface
  private interface Request {
    Reply run() throws IOException, InterruptedException;
  }

  private final ServedStore served;
  private final Store store;
  private final ClientInput client;
  private final ProtocolReader in;
  private final ClientOutput out;
  private final StoreQueries queries;
  private final StoreUpkeep upkeep;
  private int version;

  /** The frames that belong to the current request. */
  private InputStream frames = InputStream.nullInputStream();

  public WorkerSession(ServedStore served, InputStream from, OutputStream to) {
    this.served = served;
    this.store = served.store;
    this.client = new ClientInput(from);
    this.in = new ProtocolReader(client, store.directory());
    this.out = new ClientOutput(to, store.directory());
    this.queries = new StoreQueries(served);
    this.upkeep = new StoreUpkeep(served, out);
    served.sendWarningsTo(out::warn);
  }

  /**
   * Returns when the client hangs up between requests.
   *
   * @throws IOException if the client breaks the protocol, or hangs up within a request
   */
  public void run(String nixVersion) throws IOException, InterruptedException {
    if (!client.hasMore()) {
      return;
    }
    greet(nixVersion);
    while (client.hasMore()) {
      Request request;
      try {
        in.allow(MAX_REQUEST);
        request = read(WorkerOp.of(in.number()));
      } catch (ProtocolException | StoreException e) {
        throw refuse(e);
      }
      answer(request);
    }
  }

  private void greet(String nixVersion) throws IOException {
    if (in.number() != WorkerProtocol.CLIENT_MAGIC) {
      throw new ProtocolException("protocol mismatch: it is not a client of the Nix daemon");
    }
    out.send(to -> to.number(WorkerProtocol.DAEMON_MAGIC).number(1 << 8 | WorkerProtocol.VERSION));
    version = WorkerProtocol.agree(in.number());
    // Two obsolete fields, of which the first is optional.
    in.skip(in.flag() ? 2 : 1);
    boolean trusted =
        served.trusted
            && store
                .capability(SelfBuildingStore.class)
                .map(SelfBuildingStore::trustsUs)
                .orElse(true);
    out.send(
        to -> {
          to.text(nixVersion);
          if (version >= WorkerProtocol.TELLS_TRUST) {
            to.number(trusted ? 1 : 2);
          }
        });
    out.succeed(NOTHING);
  }

  /** After a malformed request there is no telling where the next one starts. */
  private IOException refuse(Exception cause) throws IOException {
    out.fail("malformed request: " + cause.getMessage());
    return new IOException("malformed request: " + cause.getMessage(), cause);
  }

  private void answer(Request request) throws IOException, InterruptedException {
    Reply reply;
    try {
      reply = request.run();
    } catch (ProtocolException e) {
      throw refuse(e);
    } catch (StoreException | FileSystemException e) {
      // The error goes first, so that a client can stop sending.
      out.fail(
          e instanceof FileSystemException files
              ? IoErrors.describe(files, "")
              : String.valueOf(e.getMessage()));
      frames.close();
      return;
    }
    frames.close();
    out.succeed(reply);
  }

  private InputStream frames() {
    frames = in.frames();
    return frames;
  }

  private Request read(WorkerOp operation) throws IOException {
    return switch (operation) {
      case IS_VALID_PATH -> ofPath(path -> flag(store.isValid(path)));
      case QUERY_PATH_INFO -> ofPath(queries::pathInfo);
      case QUERY_REFERRERS -> ofPath(queries::referrers);
      case QUERY_VALID_DERIVERS -> ofPath(queries::validDerivers);
      case QUERY_DERIVATION_OUTPUT_MAP -> ofPath(queries::outputMap);
      case QUERY_ALL_VALID_PATHS -> queries::allValidPaths;
      case QUERY_PATH_FROM_HASH_PART -> of(in.word(), queries::pathFromHashPart);
      case QUERY_VALID_PATHS -> validPaths(in.paths(), in.flag());
      case QUERY_SUBSTITUTABLE_PATHS -> of(in.paths(), queries::substitutablePaths);
      case QUERY_SUBSTITUTABLE_PATH_INFOS -> of(pathsWithAddresses(), queries::substitutableInfos);
      case QUERY_MISSING -> of(in.requests(), queries::missing);
      case QUERY_REALISATION -> of(Realisation.Id.parse(in.word()), queries::realisation);
      case NAR_FROM_PATH -> ofPath(queries::nar);
      case ADD_TO_STORE -> addContent(in.word(), in.word(), in.paths(), in.flag());
      case ADD_TO_STORE_NAR -> addOne(in.info(in.path()), in.flag(), !in.flag());
      case ADD_MULTIPLE_TO_STORE -> addMany(in.flag(), !in.flag());
      case ADD_BUILD_LOG -> addLog(StorePath.parse(in.word()));
      case ADD_SIGNATURES -> addSignatures(in.path(), in.words());
      case REGISTER_DRV_OUTPUT -> addRealisation(RealisationJson.parse(in.text()));
      case ENSURE_PATH -> build(List.of(new DerivedPath.Opaque(in.path())), WorkerProtocol.NORMAL);
      case BUILD_PATHS -> build(in.requests(), mode());
      case BUILD_PATHS_WITH_RESULTS -> buildWithResults(in.requests(), mode());
      case BUILD_DERIVATION -> buildDerivation(in.path());
      case SET_OPTIONS -> options();
      case SYNC_WITH_GC -> () -> DONE;
      case ADD_TEMP_ROOT ->
          ofPath(
              path -> {
                served.root(List.of(path));
                return DONE;
              });
      case ADD_INDIRECT_ROOT -> addIndirectRoot(link());
      case ADD_PERM_ROOT -> addPermanentRoot(in.path(), link());
      case FIND_ROOTS -> upkeep::roots;
      case COLLECT_GARBAGE -> collect();
      case OPTIMISE_STORE -> upkeep::optimise;
      case VERIFY_STORE -> verify(in.flag(), in.flag());
    };
  }

  private Request ofPath(Function<StorePath, Reply> query) throws IOException {
    return of(in.path(), query);
  }

  private static <T> Request of(T argument, Function<T, Reply> query) {
    return () -> query.apply(argument);
  }

  /** Reads a map from paths to content addresses, and keeps the paths. */
  private Set<StorePath> pathsWithAddresses() throws IOException {
    Set<StorePath> paths = new TreeSet<>();
    for (long left = in.count(); left > 0; left--) {
      paths.add(in.path());
      in.contentAddress();
    }
    return paths;
  }

  private long mode() throws IOException {
    long mode = in.number();
    if (mode < WorkerProtocol.NORMAL || mode > WorkerProtocol.CHECK) {
      throw new ProtocolException("invalid build mode " + mode);
    }
    return mode;
  }

  private Path link() throws IOException {
    String name = in.word();
    if (!name.startsWith("/") || name.contains("\0")) {
      throw new ProtocolException("the name of a link must be an absolute path");
    }
    return PathCodec.toPath(FileSystems.getDefault(), Bytes.utf8(name)).normalize();
  }

  private Request validPaths(Set<StorePath> paths, boolean substitute) {
    return () -> {
      if (substitute) {
        served.substitute(paths, client, out::event);
      }
      return paths(paths.stream().filter(store::isValid).toList());
    };
  }

  private Request addContent(
      String name, String method, Set<StorePath> references, boolean repair) {
    return () -> {
      PathInfo info = served.addContent(name, method, references, frames(), repair);
      return to -> to.path(info.path()).info(info);
    };
  }

  private Request addOne(PathInfo info, boolean repair, boolean checkSignatures) {
    return () -> {
      InputStream data = frames();
      // A client may send no NAR for a path that it knows to be valid.
      if (repair || !store.isValid(info.path())) {
        try (PathInbox inbox = new PathInbox(store)) {
          served.receive(inbox, info, data, repair, checkSignatures);
          inbox.flush();
        }
      }
      return NOTHING;
    };
  }

  private Request addMany(boolean repair, boolean checkSignatures) {
    return () -> {
      ProtocolReader batch = new ProtocolReader(frames(), store.directory());
      try (PathInbox inbox = new PathInbox(store)) {
        // The infos of a batch wait in memory together, so each gets a small share.
        for (long left = batch.count(); left > 0; left--) {
          batch.allow(MAX_REQUEST / 16);
          served.receive(inbox, batch.info(batch.path()), batch.in, repair, checkSignatures);
        }
        inbox.flush();
      }
      return NOTHING;
    };
  }

  private Request addLog(StorePath derivation) {
    return () -> {
      InputStream data = frames();
      served.requireTrust("add logs");
      try (OutputStream log = served.require(LogStore.class, "keep logs").writeLog(derivation)) {
        data.transferTo(log);
      }
      return DONE;
    };
  }

  private Request addSignatures(StorePath path, List<String> signatures) {
    return () -> {
      served.requireTrust("add signatures");
      served
          .require(MaintenanceStore.class, "add signatures")
          .addSignatures(path, Set.copyOf(signatures));
      return DONE;
    };
  }

  private Request addRealisation(Realisation realisation) {
    return () -> {
      served.addRealisation(realisation);
      return NOTHING;
    };
  }

  private Request build(List<DerivedPath> requests, long mode) {
    return () -> {
      try {
        served.realise(requests, mode, client, out::event);
        return DONE;
      } catch (StoreException e) {
        Stream.of(e.getSuppressed()).forEach(other -> out.log("error: " + other.getMessage()));
        throw e;
      }
    };
  }

  private Request buildWithResults(List<DerivedPath> requests, long mode) {
    return () -> {
      List<BuildResult> results = new ReportedBuilds(served, client, out).run(requests, mode);
      return to -> {
        to.number(requests.size());
        for (int i = 0; i < requests.size(); i++) {
          results
              .get(i)
              .write(to.request(requests.get(i)), version >= WorkerProtocol.TELLS_CPU_TIME);
        }
      };
    };
  }

  private Request buildDerivation(StorePath path) throws IOException {
    Derivation derivation = in.derivation(path);
    long mode = mode();
    return () -> {
      if (mode != WorkerProtocol.NORMAL) {
        throw new StoreException(
            "only a derivation that is in the store can be checked or repaired");
      }
      BuildResult result = served.build(path, derivation, client, out::event);
      return to -> result.write(to, version >= WorkerProtocol.TELLS_CPU_TIME);
    };
  }

  private Request options() throws IOException {
    Map<String, String> wanted = new TreeMap<>();
    for (String name : List.of("keep-failed", "keep-going", "fallback")) {
      wanted.put(name, Boolean.toString(in.flag()));
    }
    out.setVerbosity(in.number());
    wanted.put("max-jobs", Long.toString(in.number()));
    wanted.put("max-silent-time", Long.toString(in.number()));
    in.skip(4); // The verbosity of build logs, and obsolete fields.
    wanted.put("cores", Long.toString(in.number()));
    wanted.put("substitute", Boolean.toString(in.flag()));
    for (long left = in.count(); left > 0; left--) {
      wanted.put(in.word(), in.text());
    }
    return () -> {
      served.configure(wanted);
      return NOTHING;
    };
  }

  private Request addIndirectRoot(Path link) {
    return () -> {
      served.addIndirectRoot(link);
      return DONE;
    };
  }

  private Request addPermanentRoot(StorePath path, Path link) {
    return () -> {
      served.requireTrust("create links");
      served.require(RootStore.class, "keep roots").addPermanentRoot(link, path);
      return to -> to.bytes(PathCodec.toBytes(link));
    };
  }

  private Request collect() throws IOException {
    long action = in.number();
    Set<StorePath> paths = in.paths();
    boolean ignoreLiveness = in.flag();
    long maxFreed = in.number();
    in.skip(3); // Obsolete fields.
    return () ->
        upkeep.collect(action, paths, ignoreLiveness, maxFreed < 0 ? Long.MAX_VALUE : maxFreed);
  }

  private Request verify(boolean checkContents, boolean repair) {
    return () -> flag(!upkeep.verify(checkContents, repair));
  }
}
