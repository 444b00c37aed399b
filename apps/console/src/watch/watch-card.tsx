// A live channel as a receiver gets it through the bearer's loss.
import type { ViewerView } from '@bmsc/model';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { Badge, type Tone } from '../ui/badge';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { Curl } from '../ui/curl';
import { formatCount } from '../ui/format';
import { Notice } from '../ui/notice';
import { Select } from '../ui/select';
import { view, watchRequest } from './viewing';
import './watch.css';

const STATES: Record<ViewerView['state'], [Tone, string]> = {
  starting: ['info', 'Tuning in'],
  playing: ['good', 'Receiving'],
  stalled: ['bad', 'No signal'],
};
const SILENT = 'Nothing comes off the bearer. Lower the loss, or check that the source is running.';
const INVITATION = 'An MBMS client joins the bearer. It has FEC, but neither repair nor unicast.';

interface ScreenProps {
  session: number;
  mimeType?: string;
  onViewer: (viewer: ViewerView) => void;
  onProblem: (problem?: string) => void;
  onEnd: (problem: string) => void;
}

function Screen({ session, mimeType, onViewer, onProblem, onEnd }: ScreenProps): ReactNode {
  const video = useRef<HTMLVideoElement>(null);
  useEffect(() => {
    const leaving = new AbortController();
    view(session, mimeType, video.current!, { onViewer, onProblem }, leaving.signal).catch(({ message }: Error) => {
      if (!leaving.signal.aborted) onEnd(message);
    });
    return () => leaving.abort();
  }, [session, mimeType, onViewer, onProblem, onEnd]);
  return <video ref={video} aria-label="The received picture" autoPlay muted playsInline controls />;
}

export function WatchCard({ session, onAir }: { session: number; onAir: boolean }): ReactNode {
  const [wanted, setWanted] = useState(false);
  const [mimeType, setMimeType] = useState<string>();
  const [viewer, setViewer] = useState<ViewerView>();
  const [problem, setProblem] = useState<string>();
  const [ending, setEnding] = useState<string>();
  const watching = wanted && onAir && !ending;
  const shown = watching ? viewer : undefined;
  const toggle = (): void => {
    setWanted(!watching);
    for (const forget of [setViewer, setProblem, setEnding]) forget(undefined);
  };
  const formats =
    shown?.manifests.map(({ 'mime-type': type }): [string, string] => [type, /dash/.test(type) ? 'DASH' : 'HLS']) ?? [];
  const [tone, state] = STATES[shown?.state ?? 'starting'];
  const actions = (
    <>
      {watching && <Badge tone={tone}>{state}</Badge>}
      {formats.length > 1 && (
        <Select label="Format" value={mimeType ?? formats[0][0]} options={formats} onChange={setMimeType} />
      )}
      <Button kind={watching ? undefined : 'primary'} disabled={!onAir} onClick={toggle}>
        {watching ? 'Stop watching' : 'Watch'}
      </Button>
    </>
  );
  const caption = watching
    ? shown?.state === 'stalled' && SILENT
    : onAir
      ? INVITATION
      : 'The channel can be watched once the session is active.';
  return (
    <Card title="At a receiver" actions={actions} flush>
      <div className="screen">
        {watching && (
          <Screen
            key={mimeType}
            session={session}
            mimeType={mimeType}
            onViewer={setViewer}
            onProblem={setProblem}
            onEnd={setEnding}
          />
        )}
        {caption && <p>{caption}</p>}
      </div>
      <div className="screen-foot">
        <Notice>{ending ?? problem}</Notice>
        {shown ? (
          <small className="muted">
            {formatCount(shown.packets)} packets · {formatCount(shown.objects.received)} objects held ·{' '}
            <span className={shown.objects.incomplete ? 'error' : undefined}>
              {formatCount(shown.objects.incomplete)} incomplete
            </span>
          </small>
        ) : (
          <Curl request={watchRequest(session)} />
        )}
      </div>
    </Card>
  );
}
