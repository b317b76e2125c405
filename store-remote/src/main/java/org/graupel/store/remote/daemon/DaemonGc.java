package org.graupel.store.remote.daemon;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.graupel.store.GarbageStore;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.protocol.ProtocolWriter;
import org.graupel.store.internal.protocol.WorkerOp;
import org.graupel.store.internal.protocol.WorkerProtocol;

/** Collection by a daemon. */
record DaemonGc(StoreDirectory directory, ConnectionPool pool) implements GarbageStore {
  private static final Pattern DELETING = Pattern.compile("deleting '(/.*)'");

  @Override
  public List<Root> roots() {
    pool.releaseIdleRoots();
    return pool.call(
        daemon -> {
          daemon.ask(WorkerOp.FIND_ROOTS);
          List<Root> roots = new ArrayList<>();
          for (long left = daemon.await().number(); left != 0; left--) {
            roots.add(new Root(daemon.text(), directory.parse(daemon.text())));
          }
          roots.sort(Comparator.comparing(Root::link).thenComparing(Root::path));
          return roots;
        });
  }

  @Override
  public Liveness liveness(Options options) {
    return new Liveness(
        list(WorkerProtocol.LIST_LIVE, options), list(WorkerProtocol.LIST_DEAD, options));
  }

  private Set<StorePath> list(int action, Options options) {
    Set<StorePath> paths = new TreeSet<>();
    for (String name : run(action, List.of(), options, false, _ -> {}).deleted()) {
      directory.tryParse(name).ifPresent(paths::add);
    }
    return paths;
  }

  @Override
  public Result collect(Options options, Consumer<String> onDelete) {
    return run(WorkerProtocol.DELETE_DEAD, List.of(), options, false, onDelete);
  }

  @Override
  public Result delete(
      Collection<StorePath> paths,
      Options options,
      boolean ignoreLiveness,
      Consumer<String> onDelete) {
    return run(WorkerProtocol.DELETE_THESE, paths, options, ignoreLiveness, onDelete);
  }

  private Result run(
      int action,
      Collection<StorePath> paths,
      Options options,
      boolean ignoreLiveness,
      Consumer<String> onDelete) {
    pool.releaseIdleRoots();
    // Unless the caller asks for something else, the daemon's own settings hold.
    Map<String, String> settings = new HashMap<>();
    if (options.keepOutputs()) {
      settings.put("keep-outputs", "true");
    }
    if (!options.keepDerivations()) {
      settings.put("keep-derivations", "false");
    }
    Set<String> names = new LinkedHashSet<>();
    Consumer<String> deleted =
        name -> {
          if (names.add(name)) {
            onDelete.accept(name);
          }
        };
    DaemonConnection.Listener listener =
        message -> {
          Matcher deleting = DELETING.matcher(message);
          if (deleting.matches()) {
            deleted.accept(deleting.group(1));
          } else {
            pool.relay(message);
          }
        };
    return pool.run(
        pool.connect(settings),
        daemon -> {
          if (options.keepOutputs() && !daemon.isTrusted()) {
            // The daemon would ignore the setting, and delete the outputs that the caller wants
            // kept.
            throw new StoreException("the daemon takes 'keep-outputs' only from a trusted user");
          }
          ProtocolWriter out = daemon.ask(WorkerOp.COLLECT_GARBAGE).number(action).paths(paths);
          // Three obsolete fields end the request, and one the answer.
          out.flag(ignoreLiveness).number(options.maxFreed()).number(0).number(0).number(0);
          daemon.await(listener).words().forEach(deleted);
          long freed = daemon.number();
          daemon.skip(1);
          pool.drop(daemon, true);
          return new Result(List.copyOf(names), freed);
        });
  }
}
