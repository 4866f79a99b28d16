// A location management client on JsSIP, at a fixed point. docs/stacks.md says how to run it.
import JsSIP from 'jssip';
import WebSocket from 'ws';

globalThis.WebSocket = WebSocket; // a browser has its own

const [server, user, latitude, longitude] = process.argv.slice(2);
const password = process.env.MCXLOC_PASSWORD;
if (!longitude || !password) {
  console.error('usage: MCXLOC_PASSWORD=... node radio.js ws://HOST:PORT sip:USER@DOMAIN LATITUDE LONGITUDE');
  process.exit(2);
}

const ua = new JsSIP.UA({ sockets: [new JsSIP.WebSocketInterface(server)], uri: user, password });
let periodic;

// TS 23.032 6.1: a latitude is a sign and a magnitude, and a longitude is in two's complement.
const latitudeCode = (degrees) => (degrees < 0 ? 2 ** 23 : 0) + Math.min(Math.floor((Math.abs(degrees) * 2 ** 23) / 90), 2 ** 23 - 1);
const longitudeCode = (degrees) => Math.floor((degrees * 2 ** 24) / 360) & (2 ** 24 - 1);

// A report names the trigger that caused it, or the request that it answers.
function report(lms, { trigger, request }) {
  const body = `<location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
  <Report ${request ? `ReportID="${request}" ` : ''}ReportType="NonEmergency">
    ${trigger ? `<TriggerId>${trigger}</TriggerId>` : ''}
    <CurrentLocation>
      <CurrentCoordinate>
        <longitude type="Normal"><threebytes>${longitudeCode(Number(longitude))}</threebytes></longitude>
        <latitude type="Normal"><threebytes>${latitudeCode(Number(latitude))}</threebytes></latitude>
      </CurrentCoordinate>
      <anyExt><locTimestamp>${new Date().toISOString()}</locTimestamp></anyExt>
    </CurrentLocation>
  </Report>
</location-info>`;
  ua.sendMessage(lms, body, {
    contentType: 'application/vnd.3gpp.mcptt-location-info+xml',
    eventHandlers: {
      succeeded: () => console.log(`reported for ${trigger ?? request}`),
      failed: ({ cause }) => console.error(`report failed: ${cause}`),
    },
  });
}

// Of a configuration's triggers, only the first period is followed.
function configure(lms, body) {
  const [, trigger, seconds] = body.match(/<PeriodicReport TriggerId="([^"]+)">(\d+)</) ?? [];
  clearInterval(periodic);
  console.log(trigger ? `configured to report every ${seconds} s` : 'configured with no period');
  if (trigger) {
    report(lms, { trigger });
    periodic = setInterval(() => report(lms, { trigger }), seconds * 1000);
  }
}

ua.on('newMessage', ({ originator, message, request }) => {
  if (originator !== 'remote') return;
  message.accept();
  const lms = request.from.uri.toString();
  const asked = request.body?.match(/<Request [^>]*RequestId="([^"]+)"/);
  if (asked) report(lms, { request: asked[1] });
  if (request.body?.includes('<Configuration')) configure(lms, request.body);
});
ua.on('registered', () => console.log('registered'));
ua.on('registrationFailed', ({ cause }) => {
  console.error(`registration failed: ${cause}`);
  process.exitCode = 1;
  stop();
});

function stop() {
  clearInterval(periodic);
  ua.stop();
}
process.once('SIGINT', stop);
process.once('SIGTERM', stop);
ua.start();
