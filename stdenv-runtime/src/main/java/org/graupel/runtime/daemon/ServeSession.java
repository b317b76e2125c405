package org.graupel.runtime.daemon;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.ProtocolException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.graupel.store.BuildEvent;
import org.graupel.store.Bytes;
import org.graupel.store.Derivation;
import org.graupel.store.DerivedPath;
import org.graupel.store.Exports;
import org.graupel.store.PathInfo;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.copy.PathInbox;
import org.graupel.store.internal.derivation.OutputFinder;
import org.graupel.store.internal.protocol.BuildResult;
import org.graupel.store.internal.protocol.ProtocolReader;
import org.graupel.store.internal.protocol.ProtocolWriter;
import org.graupel.store.internal.protocol.ServeProtocol;
import org.graupel.store.internal.protocol.WorkerProtocol;

/**
 * Answers one client in the protocol of {@code nix-store --serve}. That has no way to tell an error
 * but a failed build, so any other ends the session.
 */
public final class ServeSession {
  private final ServedStore served;
  private final Store store;
  private final ClientInput client;
  private final ProtocolReader in;
  private final ProtocolWriter out;
  private final OutputStream log;
  private int version;

  /** A client that is not trusted can only read. The output of builders goes to {@code log}. */
  public ServeSession(ServedStore served, InputStream from, OutputStream to, OutputStream log) {
    this.served = served;
    this.store = served.store;
    this.client = new ClientInput(from);
    this.in = new ProtocolReader(client, store.directory());
    this.out = new ProtocolWriter(new BufferedOutputStream(to, 1 << 16), store.directory());
    this.log = log;
  }

  /** Returns when the client hangs up between requests. */
  public void run() throws IOException, InterruptedException {
    if (in.number() != ServeProtocol.CLIENT_MAGIC) {
      throw new ProtocolException("protocol mismatch: it is not a client of 'nix-store --serve'");
    }
    out.number(ServeProtocol.SERVER_MAGIC).number(2 << 8 | ServeProtocol.VERSION).out().flush();
    version = ServeProtocol.agree(in.number());
    while (client.hasMore()) {
      in.allow(WorkerSession.MAX_REQUEST);
      answer(in.number());
      out.out().flush();
    }
  }

  private void answer(long request) throws IOException, InterruptedException {
    switch (Math.clamp(request, -1, Integer.MAX_VALUE)) {
      case ServeProtocol.QUERY_VALID_PATHS -> validPaths(in.flag(), in.flag(), in.paths());
      case ServeProtocol.QUERY_PATH_INFOS -> infos(in.paths());
      case ServeProtocol.QUERY_CLOSURE -> closure(in.flag(), in.paths());
      case ServeProtocol.DUMP_STORE_PATH ->
          store.nar(Stores.pathInfo(store, in.path()).path()).writeTo(out.out());
      case ServeProtocol.IMPORT_PATHS -> {
        requireWriting("importing");
        served.root(Exports.read(store, client));
        out.number(1);
      }
      case ServeProtocol.ADD_TO_STORE_NAR -> add();
      case ServeProtocol.BUILD_PATHS -> buildPaths();
      case ServeProtocol.BUILD_DERIVATION -> buildDerivation();
      default -> throw new ProtocolException("unknown serve command " + request);
    }
  }

  private void requireWriting(String what) {
    if (!served.trusted) {
      throw new StoreException(
          what + " paths is not allowed: the store is served for reading only");
    }
  }

  private void validPaths(boolean lock, boolean substitute, Set<StorePath> paths)
      throws IOException, InterruptedException {
    if (lock && served.trusted) {
      served.root(paths);
    }
    if (substitute && served.trusted) {
      served.substitute(paths, client, _ -> {});
    }
    out.paths(paths.stream().filter(store::isValid).toList());
  }

  private void infos(Set<StorePath> paths) throws IOException {
    for (StorePath path : paths) {
      PathInfo info = store.queryPathInfo(path).orElse(null);
      if (info != null) {
        out.path(path)
            .path(info.deriver())
            .paths(info.references())
            .number(info.narSize())
            .number(info.narSize());
        out.text("sha256:" + info.narHash().toNix32())
            .text(Objects.toString(info.contentAddress(), ""))
            .texts(info.signatures());
      }
    }
    out.text("");
  }

  private void closure(boolean withOutputs, Set<StorePath> paths) throws IOException {
    Set<StorePath> closure = new TreeSet<>();
    for (Deque<StorePath> open = new ArrayDeque<>(paths); !open.isEmpty(); ) {
      StorePath path = open.remove();
      if (closure.add(path)) {
        open.addAll(Stores.pathInfo(store, path).references());
        if (withOutputs && path.isDerivation()) {
          new OutputFinder(store, served.derivations)
              .paths(path, Set.of()).values().stream().filter(store::isValid).forEach(open::add);
        }
      }
    }
    out.paths(closure);
  }

  private void add() throws IOException, InterruptedException {
    requireWriting("importing");
    try (PathInbox inbox = new PathInbox(store)) {
      served.receive(inbox, in.info(in.path()), client, false, false);
      inbox.flush();
    }
    out.number(1);
  }

  private void buildPaths() throws IOException, InterruptedException {
    requireWriting("building");
    List<DerivedPath> requests = new ArrayList<>(in.requests());
    // Here the bare path of a derivation stands for all its outputs.
    requests.replaceAll(
        request ->
            request instanceof DerivedPath.Opaque(StorePath path) && path.isDerivation()
                ? new DerivedPath.Built(path, Set.of())
                : request);
    readLimits();
    try {
      served.realise(requests, WorkerProtocol.NORMAL, client, this::event);
      out.number(0);
    } catch (StoreException e) {
      BuildResult result = BuildResult.failed(e);
      out.number(result.status()).text(result.message());
    }
  }

  private void buildDerivation() throws IOException, InterruptedException {
    requireWriting("building");
    StorePath path = in.path();
    Derivation derivation = in.derivation(path);
    readLimits();
    served.build(path, derivation, client, this::event).write(out, false);
  }

  private void readLimits() throws IOException {
    // The client keeps the log, and has decided to build.
    Map<String, String> wanted =
        new HashMap<>(Map.of("keep-build-log", "false", "substitute", "false"));
    for (String name : List.of("max-silent-time", "timeout", "max-build-log-size")) {
      wanted.put(name, Long.toString(in.number()));
    }
    in.skip(2); // Obsolete fields.
    if (version >= ServeProtocol.KEEPS_FAILED) {
      wanted.put("keep-failed", Boolean.toString(in.flag()));
    }
    served.configure(wanted);
  }

  private synchronized void event(BuildEvent event) {
    if (event instanceof BuildEvent.LogLine line) {
      try {
        log.write(Bytes.utf8(line.line() + "\n").unsafeArray());
        log.flush();
      } catch (IOException e) {
        // The client has gone, which the reading side notices.
      }
    }
  }
}
