package org.graupel.fetchers.git;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Proxy;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URL;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import org.eclipse.jgit.errors.TransportException;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.transport.CredentialItem;
import org.eclipse.jgit.transport.CredentialsProvider;
import org.eclipse.jgit.transport.RemoteSession;
import org.eclipse.jgit.transport.SshSessionFactory;
import org.eclipse.jgit.transport.SshTransport;
import org.eclipse.jgit.transport.Transport;
import org.eclipse.jgit.transport.TransportHttp;
import org.eclipse.jgit.transport.URIish;
import org.eclipse.jgit.transport.UrlConfig;
import org.eclipse.jgit.transport.http.HttpConnection;
import org.eclipse.jgit.transport.http.JDKHttpConnectionFactory;
import org.eclipse.jgit.util.FS;
import org.graupel.fetchers.FetchContext;
import org.graupel.fetchers.HostCommand;
import org.graupel.store.StoreException;
import org.graupel.store.internal.http.Netrc;

/** Connects JGit to a remote through the user's ssh, proxies and credentials. */
final class Transports {
  private static final Set<String> SCHEMES = Set.of("http", "https", "ssh", "git");

  private Transports() {}

  static Transport open(Repository clone, Origin origin, FetchContext context) throws IOException {
    URIish uri;
    try {
      uri = new URIish(new UrlConfig(clone.getConfig()).replace(origin.url()));
    } catch (URISyntaxException e) {
      throw new StoreException("'" + origin + "' is not the URL of a Git repository");
    }
    if (uri.getHost() == null
        || !SCHEMES.contains(Objects.requireNonNullElse(uri.getScheme(), "ssh"))) {
      throw new StoreException(
          "cannot fetch '"
              + origin
              + "': without the program 'git', only "
              + new TreeSet<>(SCHEMES)
              + " are supported");
    }
    // JGit quotes the URL in its errors, and would offer its password to any host that asks.
    boolean isHttp = uri.getScheme() != null && uri.getScheme().startsWith("http");
    Transport transport = Transport.open(clone, isHttp ? uri.setUser(null).setPass(null) : uri);
    transport.setTimeout(
        Math.clamp(
            context.settings().number("stalled-download-timeout", 300),
            0,
            Integer.MAX_VALUE / 1000));
    transport.setCredentialsProvider(new Credentials(uri, context));
    if (transport instanceof SshTransport ssh) {
      ssh.setSshSessionFactory(new HostSsh(context));
    } else if (transport instanceof TransportHttp http) {
      http.setHttpConnectionFactory(
          new JDKHttpConnectionFactory() {
            @Override
            public HttpConnection create(URL url, Proxy ignored) throws IOException {
              return super.create(
                  url,
                  context
                      .http()
                      .proxies()
                      .select(URI.create(url.getProtocol() + "://" + url.getAuthority()))
                      .getFirst());
            }
          });
    }
    return transport;
  }

  /** From the URL or the netrc file, and for the remote's own host alone. */
  private static final class Credentials extends CredentialsProvider {
    private final URIish remote;
    private final FetchContext context;

    Credentials(URIish remote, FetchContext context) {
      this.remote = remote;
      this.context = context;
    }

    @Override
    public boolean isInteractive() {
      return false;
    }

    @Override
    public boolean supports(CredentialItem... items) {
      return Arrays.stream(items)
          .allMatch(
              item ->
                  item instanceof CredentialItem.Username
                      || item instanceof CredentialItem.Password);
    }

    @Override
    public boolean get(URIish uri, CredentialItem... items) {
      boolean home =
          remote.getHost().equalsIgnoreCase(uri.getHost()) && remote.getPort() == uri.getPort();
      Netrc.Login login = home && supports(items) ? login().orElse(null) : null;
      if (login == null) {
        return false;
      }
      for (CredentialItem item : items) {
        if (item instanceof CredentialItem.Username user) {
          user.setValue(login.user());
        } else if (item instanceof CredentialItem.Password password) {
          password.setValue(login.password().toCharArray());
        }
      }
      return true;
    }

    private Optional<Netrc.Login> login() {
      if (remote.getPass() != null) {
        return Optional.of(new Netrc.Login(remote.getUser(), remote.getPass()));
      }
      return context.http().login(remote.getHost());
    }
  }

  private static final class HostSsh extends SshSessionFactory {
    private final FetchContext context;

    HostSsh(FetchContext context) {
      this.context = context;
    }

    @Override
    public String getType() {
      return "host";
    }

    @Override
    public RemoteSession getSession(URIish uri, CredentialsProvider credentials, FS fs, int timeout)
        throws TransportException {
      String destination = (uri.getUser() == null ? "" : uri.getUser() + "@") + uri.getHost();
      if (!destination.matches("[\\w.\\[][\\w.:@\\[\\]%+-]*")) {
        throw new TransportException(uri, "the user or host is malformed");
      }
      return new RemoteSession() {
        @Override
        public Process exec(String command, int seconds) throws IOException {
          // The variable is shell code by Git's own rule; what follows it stays text.
          List<String> words =
              new ArrayList<>(
                  List.of(
                      "/bin/sh",
                      "-c",
                      context.environment().getOrDefault("GIT_SSH_COMMAND", "ssh") + " \"$@\"",
                      "ssh"));
          words.addAll(
              uri.getPort() > 0 ? List.of("-p", Integer.toString(uri.getPort())) : List.of());
          words.addAll(List.of(destination, command));
          return new Ssh(HostCommand.prepare(words, context.environment()).start());
        }

        @Override
        public void disconnect() {}
      };
    }
  }

  /**
   * JGit asks for the exit status as soon as the output ends, which may be just before there is
   * one.
   */
  private static final class Ssh extends Process {
    private final Process process;

    Ssh(Process process) {
      this.process = process;
    }

    @Override
    public int exitValue() {
      return process.onExit().completeOnTimeout(process, 10, TimeUnit.SECONDS).join().isAlive()
          ? -1
          : process.exitValue();
    }

    @Override
    public OutputStream getOutputStream() {
      return process.getOutputStream();
    }

    @Override
    public InputStream getInputStream() {
      return process.getInputStream();
    }

    @Override
    public InputStream getErrorStream() {
      return process.getErrorStream();
    }

    @Override
    public int waitFor() throws InterruptedException {
      return process.waitFor();
    }

    @Override
    public void destroy() {
      process.destroy();
    }
  }
}
