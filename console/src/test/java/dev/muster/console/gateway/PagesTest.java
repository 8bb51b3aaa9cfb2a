package dev.muster.console.gateway;

import static dev.muster.console.browser.Browser.until;
import static dev.muster.console.gateway.Incident.API;
import static dev.muster.console.gateway.Incident.PASSWORD;
import static dev.muster.console.gateway.Incident.id;
import static dev.muster.console.gateway.Incident.talkersAt;
import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.client.Call;
import dev.muster.client.MusterClient;
import dev.muster.console.browser.Browser;
import dev.muster.core.Condition;
import dev.muster.testkit.Cable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;

/** The radio and the desk in Chromium, whose microphone plays a WAV file, beside SIP clients. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class PagesTest {
  /** Writes down the notes that reach the loudspeaker, as {@link Tune} does. */
  private static final String LISTEN =
      """
      return import('/radio/assets/app.js').then(({sound}) => {
        const analyser = new AnalyserNode(sound.context, {fftSize: 2048, smoothingTimeConstant: 0});
        const levels = new Float32Array(analyser.frequencyBinCount);
        sound.node.connect(analyser);
        window.heard = [];
        setInterval(() => {
          analyser.getFloatFrequencyData(levels);
          window.sounding = arguments[0].filter(hertz => levels[Math.round(hertz * 2048 / sound.context.sampleRate)] > -36);
          window.heard.push(window.sounding);
        }, 15);
      });
      """;

  private Incident incident;
  private Browser browser;

  @BeforeAll
  void start(@TempDir Path folder) throws IOException {
    incident = new Incident(folder.resolve("data"), BrowserGateway.Options.DEFAULT);
    browser =
        new Browser(
            incident.base,
            folder.resolve("chromium"),
            "--use-fake-device-for-media-stream",
            "--autoplay-policy=no-user-gesture-required",
            "--use-file-for-fake-audio-capture=" + Tune.wav(folder.resolve("notes.wav")));
    incident.enrol("ann", "responder");
    incident.enrol("bob", "responder");
    incident.enrol("cy", "responder");
    incident.enrol("dee", "dispatcher");
  }

  @AfterEach
  void leave() {
    try {
      assertThat(browser.complaints())
          .filteredOn(line -> !line.contains("WebSocket connection"))
          .isEmpty();
    } finally {
      browser.actions().release().keyUp(Keys.SPACE).perform();
      while (browser.windows() > 1) {
        browser.closeWindow();
      }
      incident.closeRadios();
    }
  }

  @AfterAll
  void stop() {
    try {
      browser.close();
    } finally {
      incident.close();
    }
  }

  private void allowMicrophone(String setting) {
    browser.command(
        "Browser.setPermission",
        Map.of("permission", Map.of("name", "microphone"), "setting", setting));
  }

  private String newWindow() {
    String window = browser.newWindow();
    allowMicrophone("granted");
    return window;
  }

  private String open(String page, String user) {
    String window = newWindow();
    browser.open(page);
    signIn(user, PASSWORD);
    browser.awaitText("#connection", "Connected");
    return window;
  }

  private void signIn(String user, String password) {
    browser.awaitText("#sign-in", "Sign in");
    browser.type("username", user);
    browser.type("password", password + Keys.ENTER);
  }

  /** A radio page with that group selected, and its microphone open. */
  private String radio(String page, String user, String group) {
    String window = open(page, user);
    click("#groups", group);
    browser.awaitText("#target", group);
    awaitMicrophone();
    return window;
  }

  private void awaitMicrophone() {
    until(
        () ->
            browser
                .run("return import('/radio/assets/app.js').then(({sound}) => sound.fault)")
                .equals(""));
  }

  private WebElement button(String scope, String label) {
    return (WebElement)
        browser.run(
            "return [...document.querySelectorAll(arguments[0] + ' button')].find(one => one.checkVisibility() && one.innerText.trim().startsWith(arguments[1]))",
            scope,
            label);
  }

  private void click(String scope, String label) {
    until(() -> button(scope, label) != null);
    // A notice may lie over it.
    button(scope, label).sendKeys(Keys.ENTER);
  }

  private void hold(String selector) {
    browser.run("document.querySelector('#notices').replaceChildren()");
    browser.actions().clickAndHold(browser.find(selector)).perform();
  }

  private void letGo() {
    browser.actions().release().perform();
  }

  private static String tile(String group) {
    return "[data-group='" + id(group) + "']";
  }

  private void listen() {
    browser.run(LISTEN, Stream.concat(Tune.NOTES.stream(), Tune.OTHER.stream()).toList());
  }

  /** Whether the notes came in order, whatever other tune came with them. */
  private boolean played(List<Integer> notes) {
    return browser
        .run(
            "return heard.map(now => now.filter(one => arguments[0].includes(one))).filter(now => now.length === 1).flat().filter((one, n, all) => one !== all[n - 1]).join(', ')",
            notes)
        .toString()
        .contains(notes.toString().replaceAll("[\\[\\]]", ""));
  }

  @ParameterizedTest
  @CsvSource({"opus, true", "PCMU, true", "PCMA, true", "opus, false"})
  void speechGoesBothWaysBetweenBrowserAndSipClient(String codec, boolean browserHasOpus) {
    String group = (codec + "-" + browserHasOpus).toLowerCase(Locale.ROOT);
    incident.group(group, "ann", "bob");
    incident
        .admin
        .put(API + "groups/" + group, "{'preferred-voice-encodings':['" + codec + "']}")
        .is(200);
    Tune atBob = new Tune();
    MusterClient bob = incident.radio("bob", group, atBob);
    newWindow();
    browser.open("/radio");
    if (!browserHasOpus) {
      browser.run(
          "const post = Worker.prototype.postMessage; Worker.prototype.postMessage = function(message, ...rest) { if (message.hello) message.hello.opus = false; post.call(this, message, ...rest); }");
    }
    signIn("ann", PASSWORD);
    click("#groups", group);
    browser.awaitText("#target", group);
    awaitMicrophone();

    browser.actions().keyDown(Keys.SPACE).perform();
    browser.awaitText("#floor", "You are talking");
    until(() -> atBob.played(Tune.NOTES));
    browser.actions().keyUp(Keys.SPACE).perform();
    until(() -> talkersAt(bob).isEmpty());

    listen();
    CompletableFuture<Void> unused = bob.callGroup(id(group)).talk(Tune.endless(Tune.OTHER));
    browser.awaitText("#floor", "BOB");
    until(() -> played(Tune.OTHER));
    assertThat(played(Tune.NOTES)).isFalse();

    hold("#ptt");
    browser.awaitText("#floor", "Queued, position 1, after BOB");
    browser.closeWindow();
    incident.admin.delete(API + "groups/" + group).is(204);
  }

  @Test
  void anEmergencyOnTheRadioIsCancelledOnTheDesk() {
    incident.group("attack", "ann", "dee");
    String desk = open("/dispatch", "dee");
    click(tile("attack"), "Listen");
    listen();
    String radio = radio("/radio", "ann", "attack");
    browser.command(
        "Browser.setPermission",
        Map.of("permission", Map.of("name", "geolocation"), "setting", "granted"));
    browser.command(
        "Emulation.setGeolocationOverride",
        Map.of("latitude", 59.5, "longitude", 18.25, "accuracy", 5));
    click("main", "Share my location");

    browser.find("#emergency").click();
    browser.awaitText("#notices", "Nothing was sent");
    assertThat(incident.admin.get(API + "overview").json().path("alerts")).isEmpty();
    hold("#emergency");
    browser.awaitText("#emergencies", "Your alert is open");
    browser.awaitText("#emergencies", "Emergency in attack");
    letGo();
    hold("#ptt");
    browser.awaitText("#floor", "You are talking");

    browser.use(desk);
    browser.awaitText("#emergencies", "Alert from ANN");
    browser.awaitText(tile("attack") + " .status", "ANN");
    assertThat(browser.text("#emergencies")).containsPattern("59\\.(500|499)\\d+, 18\\.(250|249)");
    assertThat(browser.text("#map")).contains("ANN");
    until(() -> played(Tune.NOTES));
    click("#emergencies", "Silence");
    click(tile("attack"), "Revoke");
    click("#emergencies", "Cancel alert");
    browser.awaitText("#log", "The alert of ANN is over");
    click("#emergencies", "End emergency");
    browser.awaitText("#log", "The emergency in attack is over");

    browser.use(radio);
    until(() -> browser.text("#emergencies").isEmpty());
    assertThat(browser.text("#floor")).isEqualTo("Hold the button to talk");
  }

  @Test
  void theDeskMovesAUserByOrderOrByRecommendation() {
    incident.group("north", "ann", "dee");
    incident.group("south", "ann", "dee");
    incident.set("dee", "{'remote-group-selection-list':['" + id("ann") + "']}");
    String radio = radio("/radio", "ann", "north");
    String desk = open("/dispatch", "dee");

    click(tile("north"), "Listen");
    move("north", "south", "Order");
    move("south", "south", "Select it for them");
    browser.awaitText("#log", "ANN has selected south");
    move("south", "north", "Recommend");
    browser.use(radio);
    browser.awaitText("#target", "south");
    assertThat(browser.text("#notices")).contains("DEE moved you into south and out of north");
    click("#notices", "Follow");
    browser.use(desk);
    browser.awaitText(tile("north"), "ANN");
    assertThat(browser.text(tile("south"))).doesNotContain("ANN");

    // The move left her with no group selected.
    browser.use(radio);
    hold("#emergency");
    browser.awaitText("#emergencies", "Your alert is open");
    browser.awaitText("#emergencies", "Emergency in north");
    letGo();
    browser.actions().keyDown(Keys.SPACE).perform();
    browser.awaitText("#floor", "You are talking");
    browser.run("document.querySelector('#emergency').focus()");
    browser.actions().keyUp(Keys.SPACE).perform();
    browser.awaitText("#floor", "Hold the button to talk");
    browser.use(desk);
    click("#emergencies", "Cancel alert");
    browser.awaitText("#log", "The alert of ANN is over");
    click("#emergencies", "End emergency");
    browser.awaitText("#log", "The emergency in north is over");
  }

  private void move(String from, String to, String how) {
    click(tile(from), "ANN");
    browser.find("#move-to [value='" + id(to) + "']").click();
    click("#person", how);
    until(() -> browser.text("#person").isEmpty());
  }

  @Test
  void aRightThatIsWithdrawnTakesEffectOnTheOpenPage() {
    incident.enrol("eve", "responder");
    incident.group("crew", "eve", "bob");
    incident.admin.put(API + "groups/crew", "{'displayName':'<b>crew</b>'}").is(200);
    MusterClient bob = incident.radio("bob", "crew");
    radio("/radio", "eve", "<b>crew</b>");
    hold("#ptt");
    until(() -> !talkersAt(bob).isEmpty());

    incident
        .admin
        .put(
            API + "groups/crew",
            "{'members':['bob',{'uri':'" + id("eve") + "','receive-only':true}]}")
        .is(200);
    browser.awaitText("#notices", "Receive only");
    browser.awaitText("#groups", "can only listen");
    letGo();

    assertThat(button("#dial", "Call").getDomAttribute("aria-disabled")).isEqualTo("false");
    incident.set("eve", "{'allow-private-call':false}");
    until(() -> button("#dial", "Call").getDomAttribute("aria-disabled").equals("true"));
    click("#dial", "Call");
    browser.awaitText("#notices", "does not allow this (allow-private-call)");
    assertThat(
            browser
                .run(
                    "return import('/radio/assets/app.js').then(({session}) => session.ask('call', {user: 'bob'})).catch(error => error.message)")
                .toString())
        .contains("allow-private-call");
  }

  @Test
  void theDeskMixesRegroupsAndBroadcasts() {
    incident.group("east", "bob", "dee");
    incident.group("west", "cy", "dee");
    Tune atBob = new Tune();
    Tune atCy = new Tune();
    MusterClient bob = incident.radio("bob", "east", atBob);
    MusterClient cy = incident.radio("cy", "west", atCy);
    open("/dispatch", "dee");
    awaitMicrophone();
    click(".tools", "Listen to all");
    until(() -> browser.texts(".tile [aria-checked=false]").isEmpty());
    browser.find(tile("east") + " [type=checkbox]").click();
    browser.find(tile("west") + " [type=checkbox]").click();

    hold("#broadcast");
    until(() -> atBob.played(Tune.NOTES) && atCy.played(Tune.NOTES));
    letGo();
    until(() -> bob.calls().isEmpty() && cy.calls().isEmpty());

    listen();
    CompletableFuture<Void> unused = bob.callGroup(id("east")).talk(Tune.endless(Tune.NOTES));
    unused = cy.callGroup(id("west")).talk(Tune.endless(Tune.OTHER));
    until(() -> played(Tune.NOTES) && played(Tune.OTHER));
    assertThat(
            browser.run(
                "return heard.some(now => now.some(one => one < 2000) && now.some(one => one >= 2000))"))
        .isEqualTo(true);
    browser.find(tile("east") + " [type=range]").sendKeys(Keys.HOME);
    until(
        () ->
            browser
                .run(
                    "const last = heard.slice(-40).flat(); return last.length > 10 && last.every(one => one >= 2000)")
                .equals(true));

    browser.type("title", "Main street" + Keys.ENTER);
    browser.awaitText("#regroups", "Regroup Main-street east, west");
    until(() -> bob.regroups().size() == 1);
    hold(tile("east") + " .talk");
    until(() -> talkersAt(cy).equals(List.of(id("dee"))));
    letGo();
    click("#regroups", "Remove");
    until(() -> bob.regroups().isEmpty());
  }

  @Test
  void theDeskCallsListensAndDisablesADevice() {
    incident.enrol("fay", "supervisor");
    incident.group("patrol", "fay", "dee");
    incident.set("dee", "{'allow-request-remote-initiated-ambient-listening':true}");
    String radio = radio("/radio", "fay", "patrol");
    browser.find("#callee").sendKeys("dee");
    String desk = open("/dispatch", "dee");
    awaitMicrophone();
    listen();
    click(tile("patrol"), "FAY");
    click("#person", "Ambient listening");
    until(() -> played(Tune.NOTES));
    browser.use(radio);
    assertThat(browser.text("#private-calls, #notices")).isEmpty();
    browser.use(desk);
    click("#private-calls", "Stop");

    browser.use(radio);
    listen();
    click("#dial", "Call me");
    browser.use(desk);
    click("#call-backs", "Call back");
    browser.awaitText("#private-calls", "Calling…");
    browser.use(radio);
    click("#private-calls", "Answer");
    browser.use(desk);
    browser.awaitText("#private-calls", "Floor is free");
    hold("#private-calls .talk");
    browser.use(radio);
    until(() -> played(Tune.NOTES));

    browser.use(desk);
    letGo();
    click(tile("patrol"), "FAY");
    click("#devices", "Disable");
    click("#devices", "Confirm");
    browser.use(radio);
    browser.awaitText("#outage", "disabled");
    browser.open("/radio");
    browser.awaitText("#outage", "device is temporarily disabled");
    browser.use(desk);
    click("#devices", "Enable");
    browser.use(radio);
    browser.awaitText("#connection", "Connected");
    assertThat(browser.text("#target")).isEqualTo("patrol");
  }

  @Test
  void aTabThatIsClosedWhileTalkingFreesTheFloor() {
    incident.group("ladder", "ann", "bob");
    MusterClient bob = incident.radio("bob", "ladder");
    radio("/radio", "ann", "ladder");
    hold("#ptt");
    until(() -> talkersAt(bob).equals(List.of(id("ann"))));

    browser.closeWindow();

    until(() -> talkersAt(bob).isEmpty() && incident.clientsOf("ann").isEmpty());
  }

  @Test
  void aDeniedMicrophoneIsToldAndLeavesListening() {
    incident.group("water", "ann", "bob");
    MusterClient bob = incident.radio("bob", "water");
    newWindow();
    allowMicrophone("denied");
    browser.open("/radio");
    signIn("ann", "wrong");
    browser.awaitText("#sign-in-problem", "password");
    signIn("ann", PASSWORD);
    browser.awaitText("#sound", "was not allowed");
    click("#groups", "water");
    browser.awaitText("#target", "water");
    browser.find("#ptt").click();
    browser.awaitText("#notices", "No microphone");
    listen();
    CompletableFuture<Void> unused = bob.callGroup(id("water")).talk(Tune.endless(Tune.OTHER));
    until(() -> played(Tune.OTHER));

    allowMicrophone("granted");
    click("#sound", "Turn on");
    awaitMicrophone();
  }

  @Test
  void aPageComesBackAsItWasUntilItsSignInEnds() throws IOException {
    incident.enrol("gil", "responder");
    incident.admin.put(API + "users/gil/profiles/2", "{'name':'Night'}").is(201);
    incident.group("relay", "gil", "bob");
    incident
        .admin
        .patch(API + "users/gil/profiles/2", "{'groups':['" + id("relay") + "']}")
        .is(200);
    MusterClient bob = incident.radio("bob", "relay");
    try (Cable cable = new Cable(incident.base.getPort())) {
      open("http://127.0.0.1:" + cable.port() + "/radio", "gil");
      browser.find("#profile [value='2']").click();
      until(() -> incident.clientsOf("gil").path(0).path("activeProfile").asInt() == 2);
      click("#groups", "relay");
      browser.awaitText("#target", "relay");
      awaitMicrophone();
      hold("#ptt");
      until(() -> !talkersAt(bob).isEmpty());

      cable.pull();
      browser.awaitText("#outage", "trying again");
      until(() -> talkersAt(bob).isEmpty());
      letGo();
      hold("#emergency");
      browser.awaitText("#owed", "has not reached the server");
      letGo();
      cable.plugIn();
      until(() -> bob.emergencies().alerts().size() == 1);
      assertThat(incident.clientsOf("gil").path(0).path("activeProfile").asInt()).isEqualTo(2);
      click("#emergencies", "Cancel alert");
    }
    browser.closeWindow();
    incident.closeRadios();

    radio("/radio", "gil", "relay");
    incident.stop();
    browser.awaitText("#connection", "Reconnecting");
    incident.startAgain();
    browser.awaitText("#connection", "Connected");
    assertThat(incident.clientsOf("gil").path(0).path("selectedGroup").asText())
        .isEqualTo(id("relay").toString());

    incident.stop();
    browser.awaitText("#connection", "Reconnecting");
    incident.clock.advance(Duration.ofHours(13));
    incident.startAgain();
    incident.advance(Duration.ZERO);
    browser.awaitText("#sign-in-problem", "The sign-in has ended");
  }

  @Test
  void protectionEndsAtTheGatewayUnlessTheGroupForbidsThat() {
    incident.enrol("kim", "responder");
    incident.enrol("lou", "responder");
    incident.group("secret", "kim", "lou");
    incident.admin.patch(API + "groups/secret", "{'protect-media':true}").is(200);
    MusterClient lou = incident.radio("lou", "secret");
    radio("/radio", "kim", "secret");
    browser.awaitText("#protection", "Protection ends at the server");
    listen();
    Call call = lou.callGroup(id("secret"));
    CompletableFuture<Void> burst = call.talk(Tune.endless(Tune.OTHER));
    until(() -> played(Tune.OTHER));
    assertThat(call.status().protection().media()).isTrue();
    assertThat(burst).isNotDone();

    Optional<String> key = lou.security().groupKeyId(id("secret"));
    incident.admin.patch(API + "groups/secret", "{'protect-from-gateway':true}").is(200);
    browser.awaitText("#groups", "takes no browser");
    until(
        () -> {
          incident.clock.advance(Duration.ofMillis(200));
          return !lou.security().groupKeyId(id("secret")).equals(key);
        });

    incident.set("kim", "{'kms-uri':'urn:nowhere'}");
    incident.admin.patch(API + "groups/secret", "{'protect-from-gateway':false}").is(200);
    until(() -> !browser.text("#groups").contains("takes no browser"));
    lou.calls().forEach(Call::hangUp);
    until(() -> lou.calls().isEmpty());
    lou.emergencies().callGroup(Condition.EMERGENCY);
    browser.awaitText("#notices", "No audio from secret: no key for the call");
    incident.admin.delete(API + "groups/secret").is(204);
  }
}
