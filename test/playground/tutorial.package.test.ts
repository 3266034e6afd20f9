import { everything, isQuick, testTranscripts, transcriptsIn } from "./lessons.js";

testTranscripts(transcriptsIn(everything).filter((transcript) => !isQuick(transcript)));
