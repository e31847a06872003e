/** A live DASH manifest, as it is published at some second. */
export function manifest({
  second = 0,
  root = 'type="dynamic"',
  hosts = ['a', 'b'],
  periods = ['p1'],
  events = [1],
  key = 'one',
  scale = 1000,
  start = 1,
  segments = ['t="1000" d="20" r="3"', 'd="19"', 'd="20"'],
}) {
  const lines = (values, line) => values.map(line).join('\n');
  const period = (id) => `<Period id="${id}" start="PT0S">
<EventStream schemeIdUri="urn:cues">
${lines(events, (at) => `<Event id="${at}" presentationTime="${at}0"/>`)}
</EventStream>
<AdaptationSet id="1" mimeType="audio/mp4">
<ContentProtection schemeIdUri="urn:keys"><cenc:pssh>${key}</cenc:pssh></ContentProtection>
<SegmentTemplate media="$Time$.m4s" timescale="${scale}" startNumber="${start}">
<SegmentTimeline>
${lines(segments, (attributes) => `<S ${attributes}/>`)}
</SegmentTimeline>
</SegmentTemplate>
${lines([1, 2, 3, 4, 5, 6], (at) => `<Representation id="r${at}" bandwidth="${at}000" codecs="mp4a.40.2" audioSamplingRate="48000"/>`)}
</AdaptationSet>
</Period>`;
  return `<MPD xmlns="urn:mpeg:dash:schema:mpd:2011" xmlns:cenc="urn:mpeg:cenc:2013" id="live" publishTime="2030-01-01T00:00:0${second}.000Z" ${root}>
<!-- made at second ${second} -->
<ProgramInformation><Title>Radio</Title></ProgramInformation>
${lines(hosts, (host) => `<BaseURL>https://${host}.example/</BaseURL>`)}
<PatchLocation ttl="60">/patch?at=${second}</PatchLocation>
${lines(periods, period)}
<UTCTiming schemeIdUri="urn:clock" value="x"/>
</MPD>`;
}

export const UPDATES = {
  'only the time': {},
  'a timeline that moves on': { segments: ['t="1020" d="20" r="2"', 'd="19"', 'd="20" r="1"', 'd="21"'] },
  'a new first number': { start: 2, segments: ['t="1020" d="20" r="2"', 'd="19"', 'd="20" r="1"'] },
  'a new period': { periods: ['p1', 'p2'] },
  'another period': { periods: ['p2'] },
  'a period before it': { periods: ['p0', 'p1'] },
  'events that come and go': { events: [2, 3] },
  'a new key, which the representations inherit': { key: 'two' },
  'a new number on an element that is no list': { scale: 2000 },
  'a first host, after an element that is no list': { hosts: ['c', 'a', 'b'] },
  'hosts in another order': { hosts: ['b', 'a'] },
  'the end of the stream': { root: 'type="static"' },
};
