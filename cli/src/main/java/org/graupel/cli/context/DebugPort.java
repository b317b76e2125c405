package org.graupel.cli.context;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import org.graupel.cli.process.CommandException;
import org.graupel.store.StoreException;

/**
 * The address for {@code --dap}. It is always on loopback, since a client can evaluate any code.
 */
final class DebugPort {
  private static final String LOOPBACK = "127.0.0.1";

  private DebugPort() {}

  /** The port is tried first, since the debug adapter would go on without it. */
  static String address(String port) {
    if (!port.matches("[0-9]{1,5}") || Integer.parseInt(port) > 65535) {
      throw new CommandException("--dap needs the number of a port, not '" + port + "'");
    }
    try (ServerSocket _ =
        new ServerSocket(Integer.parseInt(port), 1, InetAddress.ofLiteral(LOOPBACK))) {
      return LOOPBACK + ":" + port;
    } catch (IOException e) {
      throw StoreException.of("listening on port " + port + " for a debugger", e);
    }
  }
}
