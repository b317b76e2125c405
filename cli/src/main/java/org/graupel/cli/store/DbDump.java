package org.graupel.cli.store;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.graupel.cli.args.Flag;
import org.graupel.cli.context.LegacyOperation;
import org.graupel.cli.context.StoreCommandContext;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.CommandException;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.MaintenanceStore;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.PathInfo;
import org.graupel.store.QueryStore;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;

/**
 * The store's database as lines of text: {@code nix-store --dump-db}, {@code --load-db} and {@code
 * --register-validity}.
 */
final class DbDump {
  private static final Flag REREGISTER =
      Flag.of("--reregister", "Also update paths that are valid");
  private static final Flag HASH_GIVEN = Flag.of("--hash-given", "The input has hashes and sizes");

  private final StoreCommandContext command;
  private final List<String> lines;
  private int read;

  private DbDump(StoreCommandContext command) {
    command.exactly();
    this.command = command;
    this.lines = ByteStrings.decode(command.invocation().process().readInput()).lines().toList();
  }

  static List<LegacyOperation> operations() {
    return List.of(
        LegacyOperation.of(
            "--dump-db", "Print what is known of these paths, or of all", DbDump::dump),
        LegacyOperation.of(
            "--load-db",
            "Register what --dump-db printed",
            command -> new DbDump(command).load(true, true)),
        LegacyOperation.of(
            "--register-validity",
            "Register files that are in place",
            command -> new DbDump(command).load(command.has(REREGISTER), command.has(HASH_GIVEN)),
            REREGISTER,
            HASH_GIVEN));
  }

  private static void dump(StoreCommandContext command) throws IOException {
    for (StorePath path :
        command.operands().isEmpty()
            ? command.require(QueryStore.class, "list its paths").validPaths()
            : command.paths()) {
      PathInfo info = command.info(path);
      StorePath deriver = info.deriver();
      command.println(path);
      command.println(info.narHash().toBase16() + "\n" + info.narSize());
      command.println(
          (deriver == null ? "" : command.print(deriver)) + "\n" + info.references().size());
      for (StorePath reference : info.references()) {
        command.println(reference);
      }
    }
  }

  private void load(boolean again, boolean hashGiven) {
    MaintenanceStore store = command.require(MaintenanceStore.class, "register paths");
    List<PathInfo> infos = new ArrayList<>();
    while (read < lines.size()) {
      try {
        PathInfo info = entry(hashGiven);
        if (again || !command.store().isValid(info.path())) {
          infos.add(info);
        }
      } catch (StoreException e) {
        throw new CommandException("line " + read + " of standard input: " + e.getMessage(), e);
      }
    }
    store.register(infos);
  }

  private PathInfo entry(boolean hashGiven) {
    StoreDirectory directory = command.store().directory();
    StorePath path = directory.parse(line());
    Nar.Digest digest =
        hashGiven
            ? new Nar.Digest(Hash.parse(line(), HashAlgorithm.SHA256), number())
            : Nar.digest(NarSource.of(command.store().realPath(path)));
    String deriver = line();
    StorePath derivation = deriver.isEmpty() ? null : directory.parse(deriver);
    Set<StorePath> references = new HashSet<>();
    for (long left = number(); left > 0; left--) {
      references.add(directory.parse(line()));
    }
    return PathInfo.of(path, digest, references).withDeriver(derivation);
  }

  private String line() {
    if (read == lines.size()) {
      throw new StoreException("the entry is cut short");
    }
    return lines.get(read++);
  }

  private long number() {
    String line = line();
    if (!line.matches("[0-9]{1,18}")) {
      throw new StoreException("number expected, but found '" + line + "'");
    }
    return Long.parseLong(line);
  }
}
