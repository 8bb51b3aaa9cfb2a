package dev.muster.console.gateway;

import static dev.muster.console.browser.Browser.until;
import static dev.muster.console.gateway.Incident.API;
import static dev.muster.console.gateway.Incident.PASSWORD;
import static dev.muster.console.gateway.Incident.id;
import static dev.muster.console.gateway.Incident.talkersAt;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.muster.client.Call;
import dev.muster.client.MusterClient;
import dev.muster.client.internal.audio.EncodedSource;
import dev.muster.console.Console;
import dev.muster.console.browser.Browser;
import dev.muster.console.browser.PageSession;
import dev.muster.protocol.media.Codec;
import dev.muster.server.MusterServer;
import dev.muster.server.Settings;
import dev.muster.server.base.Limits;
import dev.muster.server.media.PortRange;
import dev.muster.testkit.SipBodies;
import dev.muster.testkit.SipPeer;
import dev.muster.testkit.TestCertificate;
import dev.muster.testkit.TestClock;
import dev.muster.testkit.Web;
import java.io.IOException;
import java.net.InetAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.net.http.WebSocketHandshakeException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** The socket, as a page that misbehaves would use it. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class SocketTest {
  private static final String TILES = "http://127.0.0.1:9/{z}/{x}/{y}.png";

  private final List<Page> pages = new ArrayList<>();
  private Incident incident;

  private final class Page implements WebSocket.Listener {
    final Queue<String> parts = new ConcurrentLinkedQueue<>();
    final AtomicInteger frames = new AtomicInteger();
    final WebSocket socket;
    volatile boolean reading = true;
    volatile boolean closed;

    Page(HttpClient client, URI base, String origin) {
      socket =
          client
              .newWebSocketBuilder()
              .header("Origin", origin)
              .buildAsync(URI.create(base.toString().replace("http", "ws") + "/radio/socket"), this)
              .join();
      pages.add(this);
    }

    Page() {
      this(HttpClient.newHttpClient(), incident.base, incident.base.toString());
    }

    Page send(String json) {
      socket.sendText(json.replace('\'', '"'), true).exceptionally(gone -> socket).join();
      return this;
    }

    Page signIn(String user) {
      return send("{'user':'" + user + "','password':'" + PASSWORD + "','opus':true}");
    }

    Page gets(String part) {
      await()
          .pollDelay(Duration.ZERO)
          .pollInterval(Duration.ofMillis(10))
          .atMost(Browser.PATIENCE)
          .untilAsserted(() -> assertThat(text()).contains(part.replace('\'', '"')));
      return this;
    }

    String text() {
      return String.join("", parts);
    }

    String ticket() {
      return Web.find("\"ticket\":\"([^\"]+)", gets("ready").text());
    }

    @Override
    public CompletionStage<?> onText(WebSocket from, CharSequence part, boolean last) {
      parts.add(part.toString());
      from.request(1);
      return null;
    }

    @Override
    public CompletionStage<?> onBinary(WebSocket from, ByteBuffer frame, boolean last) {
      frames.incrementAndGet();
      if (reading) {
        from.request(1);
      }
      return null;
    }

    @Override
    public CompletionStage<?> onClose(WebSocket from, int status, String reason) {
      closed = true;
      return null;
    }

    @Override
    public void onError(WebSocket from, Throwable error) {
      closed = true;
    }
  }

  @BeforeAll
  void start(@TempDir Path folder) {
    incident = new Incident(folder, new BrowserGateway.Options(2, TILES));
    incident.enrol("ann", "responder");
    incident.enrol("bob", "responder");
    incident.group("crew", "ann", "bob");
  }

  @AfterEach
  void leave() {
    pages.forEach(page -> page.socket.abort());
    incident.closeRadios();
    until(() -> metric("muster_browser_tabs") == 0);
  }

  @AfterAll
  void stop() {
    incident.close();
  }

  private double metric(String name) {
    return Double.parseDouble(
        Web.find("\n" + name + " (\\S+)", incident.web.get("/metrics").text()));
  }

  @Test
  void onlyOurOwnPagesConnect() {
    assertThatThrownBy(
            () -> new Page(HttpClient.newHttpClient(), incident.base, "http://127.0.0.1:1"))
        .cause()
        .isInstanceOfSatisfying(
            WebSocketHandshakeException.class,
            refusal -> assertThat(refusal.getResponse().statusCode()).isEqualTo(403));
    incident.web.get("/radio/socket").is(403);
    incident.web.get("/radio/assets/..%2FPages.class").is(404);
    assertThat(incident.web.get("/dispatch").is(200).header("Content-Security-Policy"))
        .contains("script-src 'self';", "img-src 'self' data: http://127.0.0.1:9;");
  }

  @Test
  void oneAddressHasFewSocketsThatHaveNotSignedIn() {
    HttpClient client = HttpClient.newHttpClient();
    for (int i = 0; i < 32; i++) {
      Page unused = new Page(client, incident.base, incident.base.toString());
    }
    until(() -> metric("muster_browser_tabs") == 32);

    assertThatThrownBy(Page::new)
        .cause()
        .isInstanceOfSatisfying(
            WebSocketHandshakeException.class,
            refusal -> assertThat(refusal.getResponse().statusCode()).isEqualTo(503));
  }

  @Test
  void theServerItselfKeepsAGroupsKeyFromATab() throws IOException {
    incident.group("covert", "ann");
    incident
        .admin
        .patch(API + "groups/covert", "{'protect-media':true,'protect-from-gateway':true}")
        .is(200);
    String token =
        incident
            .tickets
            .redeem(incident.tickets.signIn("ann", PASSWORD, "127.0.0.1"), "")
            .accessToken();
    try (SipPeer sip = SipPeer.open("TCP", incident.sipPort())) {
      SipBodies.subscribe(
              sip,
              token,
              "org.3gpp.MCPTT-GKTP/global/byGroupID/"
                  + id("covert")
                  + "/~~/group/list-service/mgktp:GKTPs?xmlns(mgktp=urn:3gpp:ns:mcpttGKTP:1.0)")
          .is(200);
      // A subscriber who is owed a key is told nothing of the group until it is ready.
      assertThat(sip.accept("NOTIFY").body())
          .contains("covert")
          .doesNotContainPattern("\\p{XDigit}{99}");

      incident.admin.patch(API + "groups/covert", "{'protect-from-gateway':false}").is(200);
      assertThat(sip.accept("NOTIFY").body()).containsPattern("\\p{XDigit}{99}");
    }
  }

  @Test
  void aTicketOpensOneTabAndNothingElse() {
    new Page().send("{'ticket':'guess'}").gets("the sign-in has ended");
    new Page().send("{'do':'alert'}").gets("user is missing");
    String cookie = PageSession.signIn(incident.web, "ann", PASSWORD).cookie();
    new Page().send("{'ticket':'" + cookie.split("=", 2)[1] + "'}").gets("the sign-in has ended");

    Page first = new Page().signIn("ann").gets(TILES);
    incident
        .web
        .with("Cookie", cookie.split("=", 2)[0] + "=" + first.ticket())
        .get("/console/me")
        .is(303);
    Page second = new Page().send("{'ticket':'" + first.ticket() + "'}").gets("ready");
    first.gets("went on in another tab");
    assertThat(incident.clientsOf("ann")).hasSize(1);

    second.send("{'do':'sign-out'}").gets("'retry':false");
    new Page().send("{'ticket':'" + first.ticket() + "'}").gets("the sign-in has ended");
  }

  @Test
  void aNewPasswordEndsTheTabAndTabsAreCounted() {
    incident.enrol("cy", "responder");
    Page page = new Page().signIn("cy").gets("ready");
    new Page().signIn("ann").gets("ready");
    new Page().signIn("bob").gets("max-browser-tabs");

    incident.admin.put(API + "users/cy", "{'password':'another one'}").is(200);

    until(
        () -> {
          incident.clock.advance(Duration.ofMillis(50));
          return page.text().contains("the sign-in has ended");
        });
  }

  @Test
  void sizeAndRateAreBoundedAndAnEmergencyStillPasses() {
    MusterClient bob = incident.radio("bob", "crew");
    Page page = new Page().signIn("ann").gets("ready");
    page.send("{'do':'select','group':'crew','id':1}").gets("'id':1,'result':true");
    page.send("{'do':'sing','id':2}").gets("there is no command");
    page.send("{'do':'locate','at':'north','id':3}").gets("is not a coordinate");
    for (int i = 0; i < 300; i++) {
      page.send("{'do':'answer','call':9}");
    }
    page.send("{'do':'alert'}").gets("too many requests");
    until(() -> bob.emergencies().alerts().size() == 1);
    until(
        () -> {
          for (int i = 0; i < 500; i++) {
            page.socket
                .sendBinary(ByteBuffer.allocate(60), true)
                .exceptionally(gone -> null)
                .join();
          }
          return page.closed;
        });
    page.gets("too many messages");

    Page large = new Page().send("{'user':'" + "a".repeat(20_000) + "'}");
    until(() -> large.closed);
    new Page().send("[").gets("JSON");
  }

  @Test
  void aSilentPageLosesTheFloor() {
    MusterClient bob = incident.radio("bob", "crew");
    incident.admin.patch(API + "service", "{'talk-time-limit':600}").is(200);
    Page page =
        new Page()
            .signIn("ann")
            .gets("ready")
            .send("{'do':'press','group':'crew'}")
            .gets("'capture':{");
    until(() -> !talkersAt(bob).isEmpty());

    incident.clock.advance(Duration.ofSeconds(11));

    page.gets("was silent");
    until(() -> talkersAt(bob).isEmpty() && incident.clientsOf("ann").isEmpty());
  }

  @Test
  void aBroadcastOutlastsAmbientListeningAndItsGroupEndsWithItsTab() {
    incident.enrol("dee", "dispatcher");
    incident.set("dee", "{'allow-request-remote-initiated-ambient-listening':true}");
    incident.enrol("eli", "dispatcher");
    incident.group("east", "dee", "eli");

    MusterClient dee = incident.radio("dee", "east");
    Page page = new Page().signIn("eli").gets("ready");
    page.send("{'do':'affiliate','group':'east','id':1}").gets("'id':1");
    dee.callGroup(id("east"));
    page.gets("'call/").send("{'do':'press','broadcast':['east']}").gets("'capture':{");
    Call listening = dee.dispatch().listenTo(id("eli"));
    until(() -> listening.status().state() == Call.State.ENDED);
    assertThat(page.text()).containsOnlyOnce("\"capture\"");
    assertThat(dee.dispatch().broadcastGroups()).hasSize(1);

    page.socket.abort();
    until(() -> metric("muster_browser_tabs") == 0);
    assertThat(dee.dispatch().broadcastGroups()).isEmpty();
  }

  @Test
  void aSlowPageLosesItsOwnSpeechOnly() {
    Page slow =
        new Page()
            .signIn("ann")
            .gets("ready")
            .send("{'do':'affiliate','group':'crew','id':1}")
            .gets("'id':1");
    Page quick =
        new Page()
            .signIn("ann")
            .gets("ready")
            .send("{'do':'affiliate','group':'crew','id':1}")
            .gets("'id':1");
    slow.reading = false;
    CompletableFuture<Void> unused =
        incident
            .radio("bob", "crew")
            .callGroup(id("crew"))
            .talk(
                new EncodedSource() {
                  @Override
                  public boolean speaks(Codec codec) {
                    return true;
                  }

                  @Override
                  public byte[] next(Codec codec) {
                    LockSupport.parkNanos(200_000);
                    return new byte[1200];
                  }

                  @Override
                  public boolean read(short[] frame) {
                    return false;
                  }
                });

    until(() -> metric("muster_browser_dropped_total") > 1000);

    int before = quick.frames.get();
    until(() -> quick.frames.get() > before + 500);
    assertThat(slow.frames).hasValueLessThan(2);
  }

  @Test
  void behindTlsAndAnAddressThatIsClosedFromInsideATabStillCalls(@TempDir Path folder)
      throws Exception {
    TestCertificate certificate = TestCertificate.create(folder, "server");
    Settings.Network network =
        new Settings.Network(
            InetAddress.getLoopbackAddress(),
            0,
            0,
            new Settings.Tls(certificate.certificate(), certificate.key(), 0, null),
            List.of(),
            false);
    Settings settings =
        new Settings(
            folder.resolve("data"),
            "example.org",
            network,
            new Settings.Media(PortRange.DEFAULT, InetAddress.getAllByName("127.0.0.2")[0]),
            null,
            null,
            URI.create("https://127.0.0.1:1"),
            List.of(),
            Limits.DEFAULT,
            Settings.Node.DEFAULT,
            PASSWORD);
    try (MusterServer server = new MusterServer(settings, new TestClock(), Console::mount)) {
      URI base = URI.create("https://127.0.0.1:" + server.httpPort());
      Web web = new Web(base, certificate.trustedBy(null));
      web.as(web.token("admin", PASSWORD, Web.ADMIN_SCOPE))
          .put(API + "groups/chat", "{'invite-members':false,'members':['admin']}")
          .is(201);
      assertThat(web.get("/console/sign-in").header("Set-Cookie"))
          .startsWith("__Host-")
          .contains("Secure; Path=/");

      new Page(
              HttpClient.newBuilder().sslContext(certificate.trustedBy(null)).build(),
              base,
              "https://127.0.0.1:1")
          .signIn("admin")
          .gets("ready")
          .send("{'do':'press','group':'chat'}")
          // Only the media port can have said so.
          .gets("nobody else is in the call");
    }
  }
}
