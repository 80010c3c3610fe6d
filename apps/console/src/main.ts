import { main } from '#libs/service';
import { operatorConsole } from '.';

main(operatorConsole);
